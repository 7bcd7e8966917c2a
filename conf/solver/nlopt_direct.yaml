# NLopt's DIRECT.
_target_: globopt.peers.nlopt.NloptDirect
refine: false  # end with a local search from the best point
