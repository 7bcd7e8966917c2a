title: "Bezborodov 2015: a parallel ellipsoid method"
citation: >
  V. A. Bezborodov, "A parallel implementation of the ellipsoid method for large optimisation
  problems", thesis, South Ural State University, 2015. It is a draft with no measurements: these
  are the ones that it set out to make.

# The thesis does not scale a program.
scales:
  quick: problem.count=3 +problem.suggested.large=150 problem.suggested.budget=1000000 solver.scale=false
  full: problem.count=10 +problem.suggested.large=300 problem.suggested.budget=1000000 solver.scale=false

shared:
  # A fixed number of steps, on programs with as many rows as variables.
  sizes: &sizes
    100: problem.dimension=100 problem.rows=100 problem.suggested.budget=30000
    200: problem.dimension=200 problem.rows=200 problem.suggested.budget=10000
    500: problem.dimension=500 problem.rows=500 problem.suggested.budget=2000
    1000: problem.dimension=1000 problem.rows=1000 problem.suggested.budget=500
    2000: problem.dimension=2000 problem.rows=2000 problem.suggested.budget=150
  cuts: &cuts {Central cuts: "", Deep cuts: solver.cuts=deep}
  against_highs: &against_highs
    row_heading: Program
    rows:
      Dense, n = 20: problem=lp_dense
      Dense, n = 80: problem=lp_dense problem.dimension=80
      Klee–Minty, n = 15: problem=lp_klee_minty problem.dimension=15 problem.repeats=10
      Hilbert, n = 4: problem=lp_hilbert problem.repeats=10
    columns:
      <<: *cuts
      HiGHS simplex: solver=highs
      HiGHS interior point: solver=highs solver.algorithm=ipm

tables:
  step_time:
    caption: Microseconds a step against n, in float64 on one thread
    measure: time_per_trial
    settings: problem=lp_dense
    row_heading: n
    rows: *sizes
    columns: {One pass over B: "", "Three, as in Algorithm 1": solver.profile=true}
    plot: {y: Microseconds a step, log: xy}
  shares:
    caption: Each operation's share of the time, with three passes
    measure: figures.time_share_rest
    measures:
      Step 1, the constraints: figures.time_share_constraints
      Step 2, the product with B transposed: figures.time_share_transposed_product
      Step 3, the product with B: figures.time_share_product
      Step 4, the dilation: figures.time_share_update
    settings: problem=lp_dense solver.profile=true
    row_heading: n
    rows: *sizes
    columns:
      Step 1, the constraints: ""
      Step 2, the product with B transposed: ""
      Step 3, the product with B: ""
      Step 4, the dilation: ""
      The rest: ""
  guarantees:
    caption: >
      The volume and Lemma 1.1 along real runs. The lemma's ratio is the greatest distance to the
      known optimum, in units of the ellipsoid
    measure: figures.q
    measures:
      Volume ratio: figures.volume_ratio
      Its greatest relative departure from q: figures.volume_departure
      The lemma's ratio: figures.lemma
      Steps checked: figures.steps_checked
    digits: 4
    settings: problem=lp_dense backend=serial keep_trials=true budget=100000
    row_heading: n
    rows: {2: problem.dimension=2, 5: problem.dimension=5, 10: problem.dimension=10, 20: problem.dimension=20}
    columns:
      q: ""
      Volume ratio: ""
      Its greatest relative departure from q: ""
      The lemma's ratio: ""
      Steps checked: ""
  steps_by_size:
    caption: Steps against n, to a gap of 1e-8
    measure: trials
    settings: problem=lp_dense
    row_heading: n
    rows:
      5: problem.dimension=5
      10: problem.dimension=10
      20: problem.dimension=20
      40: problem.dimension=40
      80: problem.dimension=80
    columns: *cuts
    plot: {y: Steps, log: xy}
  steps_by_digits:
    caption: Steps against digits of accuracy, at n = 5 and 256 bits
    measure: trials
    settings: problem=lp_dense problem.dimension=5 solver.precision=256
    row_heading: Digits
    rows: {5: solver.tol=1e-5, 10: solver.tol=1e-10, 20: solver.tol=1e-20, 40: solver.tol=1e-40}
    columns: *cuts
    plot: {y: Steps}
  speedup_float:
    caption: S(p) for a step in float64, on threads
    measure: speedup_time_per_trial
    settings: problem=lp_dense
    row_heading: p
    rows: {2: p=2, 4: p=4}
    judged_on: [2]
    columns:
      n = 500: problem.dimension=500 problem.rows=500 problem.suggested.budget=2000
      n = 1000: problem.dimension=1000 problem.rows=1000 problem.suggested.budget=500
      n = 2000: problem.dimension=2000 problem.rows=2000 problem.suggested.budget=150
    baseline: {name: one thread}
    plot: {kind: bars, y: S(p)}
  speedup_precise:
    caption: S(p) for a step at 256 bits, on processes
    measure: speedup_time_per_trial
    settings: problem=lp_dense solver.precision=256
    row_heading: p
    rows: {2: p=2, 4: p=4}
    judged_on: [2]
    columns:
      n = 100: problem.dimension=100 problem.rows=100 problem.suggested.budget=100
      n = 200: problem.dimension=200 problem.rows=200 problem.suggested.budget=40
    baseline: {name: one process, settings: solver.precision=256}
    plot: {kind: bars, y: S(p)}
  precision:
    caption: The error against the precision, on the Hilbert program with n = 10, whose optimum is 1/3
    measure: figures.relative_error
    measures: {Called solved: solved, Steps: figures.steps}
    settings: problem=lp_hilbert problem.dimension=10 problem.count=1
    row_heading: Bits
    rows:
      53: ""
      64: solver.precision=64
      128: solver.precision=128
      256: solver.precision=256
      512: solver.precision=512
    columns: {Relative error: "", Called solved: "", Steps: ""}
  large:
    caption: One large program, solved to the end
    measure: figures.variables
    measures:
      Solved: solved
      Steps: figures.steps
      Seconds: time
      Relative error: figures.relative_error
    settings: problem=lp_dense problem.dimension=${problem.suggested.large} problem.count=1 budget=1e8
    row_heading: Solver
    rows: {"Central cuts, p = 2": p=2, HiGHS simplex: solver=highs}
    columns: {n: "", Solved: "", Steps: "", Seconds: "", Relative error: ""}
  highs_time:
    <<: *against_highs
    caption: Seconds, beside HiGHS
    measure: time
  highs_error:
    <<: *against_highs
    caption: The relative error, beside HiGHS
    measure: figures.relative_error

findings:
  - >
    Large problems. The abstract says that the program is adapted to large problems on machines with
    shared memory. It does not say that the method rivals any other, so being slower than HiGHS
    refutes nothing in it. That comparison stands among our own claims. On the Hilbert program with
    n = 4 both take under a millisecond, and either may lead.
  - >
    The cost of a step. The thesis counts operations, and our step makes O(n²) of them. We can test
    only its time, which grows faster where B outgrows the processor's caches. So the fitted exponent
    depends on the sizes, and one above 2 is no fault of the thesis.
  - >
    The costliest step. As an update of rank one, step 4 makes as many multiplications as step 2 or
    step 3, but also writes B. Step 1 is left out of that claim: the thesis counts only the search for
    the greatest of m values there, and its real cost depends on the number of rows, which we chose.
  - >
    The speedup. The thesis prints none, and the threshold of 1.3 is ours. In float64 a step does
    little but read B and the constraints, so the memory's speed is the likely limit. The model of
    time knows nothing of that. Where it misses the measured S(2), S(4) is left out and needs four cores.
  - >
    Precision. float64 is enough for eight digits on the programs beside HiGHS. The need for more
    shows on the Hilbert program with n = 10, which we chose for its ill conditioning.

choices:
  - >
    The thesis names no test programs. A dense one has random integer coefficients and is built round
    a known vertex. It has 2n rows, or n where only the time of a step is measured.
  - >
    The first ball has the radius 10⁶. The method stops when the best value and the lower bound
    agree to half the digits of the arithmetic. The thesis gives no stop rule but a zero subgradient.
  - >
    Each worker holds some columns of B and some constraints. In high precision the workers are
    processes, and the arithmetic is MPFR on GMP.
  - >
    The volume is computed from the determinant of B at each step, and the lemma by solving with B.
    The check ends early if B's condition number passes 10⁹, where it would measure its own rounding.
  - Deep cuts, the lower bound and the single pass over B are not in the thesis.

misprints:
  - Definition 1.1 prints the dilation as E − (β − 1)ξξᵀ. The sign should be a plus, as it is in every run here.
  - The conclusion and the list of illustrations belong to another work.
