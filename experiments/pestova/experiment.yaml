title: "Pestova and Korotchenko: a parallel diagonal method"
citation: >
  E. E. Pestova and A. G. Korotchenko, "A parallel global optimisation algorithm for function
  classes defined by piecewise-power majorants".

scales:
  quick: problem.repeats=1
  full: problem.repeats=5

shared:
  by_workers: &by_workers
    settings: problem=pestova solver=diagonal cost.seconds=1e-4
    row_heading: Workers
    rows: {1: p=1, 2: p=2, 3: p=3, 4: p=4}
    columns:
      Goldstein–Price: problem.only=1
      Rosenbrock: problem.only=2
      Six-hump camel: problem.only=3
      Peaks: problem.only=4
      Michalewicz: problem.only=5
  speedup: &speedup
    <<: *by_workers
    baseline: {name: one worker, settings: solver=diagonal cost.seconds=1e-4}

tables:
  errors:
    <<: *by_workers
    caption: The error in the maximum of five stand-ins, which passes below 1e-8
    measure: error
    tolerance: 1.0e-8
  speedup:
    <<: *speedup
    caption: Figure 1. The speedup S(p) on the stand-ins, which is the product of the next two tables
    measure: speedup_time
    plot: {y: Speedup, ideal: true}
  fewer_trials:
    <<: *speedup
    caption: Its part from fewer trials. One worker's trials over those of p
    measure: speedup_trials
  parallelism:
    <<: *speedup
    caption: Its part from parallelism. Trials a second over those of one worker
    measure: speedup_time_per_trial
  iterations:
    <<: *speedup
    caption: s(p), the speedup that the counts alone allow
    measure: speedup_iterations
  two_workers:
    <<: *speedup
    caption: The part from parallelism on two workers
    measure: speedup_time_per_trial
    rows: {2: p=2}
  trials:
    <<: *by_workers
    caption: Trials
    measure: trials

figures:
  search:
    caption: The trials of two workers on Peaks, negated, to an accuracy of 0.001
    settings: problem=pestova problem.only=4 solver=diagonal solver.eps=0.001 p=2 cost=none

choices:
  - >
    The five functions are not named, so these are stand-ins on [−3, 3]², and the paper's curves,
    lost from our copy, cannot be compared. Three have a wide range of values: the negatives of
    Goldstein–Price (over 10⁶), Rosenbrock (10⁴) and the six-hump camel (400). Two have a narrow
    one: Peaks (15) and Michalewicz (under 4). The solver minimises, so each is negated for it.
  - A trial takes 100 µs. The paper does not say what one cost.
  - >
    The square starts as 2p strips along x. Each iteration cuts the p boxes of greatest Q across
    their longest side, which gives 2p parts for the workers to take in turn. All boxes stand in one
    queue, so the trials depend little on p. Parts that each kept a queue could behave otherwise.
  - >
    α makes 3 trials on a diagonal, beside its ends. l lies 4 times further below the best value
    than the secants between its trials require, and a part inherits some of its parent's depth.
    These defaults were chosen on GKLS and on random quadratics, not on the stand-ins.
  - Pruning starts with the iteration by which there are about 64 boxes.
  - >
    Beyond the paper, a box beside the record's point is never pruned. Without that rule the
    search often converges on the border of a box that was pruned too soon.

misprints:
  - In property 6, the second f′(b) should be f′(a).
  - The definition of vᵢ lacks the name of the function v.
