# HiGHS: simplex or interior point, for linear programs.
# For linear programs. An iteration counts as a trial.
_target_: globopt.peers.highs.Highs
algorithm: simplex  # or ipm
scale: true  # the rows and columns, if the numbers are far from 1
