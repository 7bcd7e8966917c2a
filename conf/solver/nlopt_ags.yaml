# NLopt's AGS, which is Strongin's search.
_target_: globopt.peers.nlopt.NloptAgs
refine: false  # end with a local search from the best point
