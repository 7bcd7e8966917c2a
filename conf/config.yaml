defaults:
  - solver: agp
  - backend: threads
  - cost: burn
  - target: box
  - problem: gkls_4_simple  # after the target, which a problem may replace
  - _self_

p: 1  # trials per iteration, or workers for a method that splits the box
budget: ${oc.select:problem.suggested.budget,1000000}  # trials allowed per problem
seed: 0
keep_trials: false  # also store every trial's point and value
history: false  # solve again the stored results that lack a history

modify:  # make any box problem harder
  noise: 0  # the standard deviation of Gaussian noise on each value
  relative_noise: 0  # the same, as a share of the value's height above the minimum
  rounding: 0  # round values to multiples of this
  failures: 0  # the chance that a trial gives no value
  rotation: false
  shift: 0  # move the minimiser this share of the way to a random point
  seed: 0

reference: false  # rank against globopt's reference runs, or against those in a results folder

experiment: null  # a paper to reproduce: a name, all, or the path of its folder
scale: quick  # or full

wait: true  # for the jobs of hydra/launcher=slurm, and then report

results_dir: results
reports_dir: reports
