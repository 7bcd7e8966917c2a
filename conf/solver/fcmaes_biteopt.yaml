# BiteOpt, from the package fcmaes.
_target_: globopt.peers.fcmaes.FcmaesBiteopt
depth: 1  # the populations that work together
stall: 1  # a run ends after 128 N times this many trials without progress; 0 is never
once: false  # one run, with no restart if it ends short of the target
refine: false  # end with a local search from the best point
