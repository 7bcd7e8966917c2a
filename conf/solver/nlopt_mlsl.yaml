# NLopt's multi-level single linkage, with local searches.
_target_: globopt.peers.nlopt.NloptMlsl
local: bobyqa  # or sbplx
first_point: 0.5  # as a share of each side
tolerance: 1e-6  # the step that ends a local search, as a share of each side; 0 is NLopt's own
refine: false  # end with a local search from the best point
