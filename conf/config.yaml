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
keep_trials: false  # also store every point tried

experiment: null  # a paper to reproduce: a name, all, or the path of its folder
scale: quick  # or full

wait: true  # for the jobs of hydra/launcher=slurm, and then report

results_dir: results
reports_dir: reports
