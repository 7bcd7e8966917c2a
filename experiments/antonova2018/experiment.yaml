title: "Antonova 2018: a multistep scheme, in parallel over strips"
citation: >
  L. A. Antonova, "A multistep scheme for two-dimensional global optimisation problems",
  laboratory report, Lobachevsky State University of Nizhny Novgorod, 2018.

scales:
  quick: problem.repeats=3
  full: problem.repeats=10

shared:
  timed_tests: &timed_tests
    Test 1: problem.only=1
    Test 5: problem.only=5
    Test 6: problem.only=6
    Test 10: problem.only=10
  in_strips: &in_strips
    settings: problem=lab solver=strips cost.seconds=1e-6
    row_heading: Version
    columns: *timed_tests
  sequential: &sequential
    name: the sequential scheme
    settings: solver=strips cost.seconds=1e-6
  all_tests: &all_tests
    settings: problem=lab problem.repeats=1 solver=multistep cost=none backend=serial
    row_heading: Test
    rows:
      1: problem.only=1
      2: problem.only=2
      3: problem.only=3
      4: problem.only=4
      5: problem.only=5
      6: problem.only=6
      7: problem.only=7
      8: problem.only=8
      9: problem.only=9
      10: problem.only=10
    columns: {As published: "", With refinement: solver.refine=true}

tables:
  checker:
    <<: *all_tests
    caption: The checker. The error in the minimum, which passes below 0.001
    measure: error
    tolerance: 0.001
  checker_trials:
    <<: *all_tests
    caption: The trials behind the checker's table
    measure: trials
  times:
    <<: *in_strips
    caption: The timing table, in seconds
    measure: time
    rows: &versions
      Sequential: p=1
      OpenMP 2: p=2
      OpenMP 4: p=4
      TBB 2: p=2 solver.schedule=dynamic
      TBB 4: p=4 solver.schedule=dynamic
    plot: {kind: bars, y: Seconds, log: y}
  two_workers:
    <<: *in_strips
    caption: S(2), from the times above
    measure: speedup_time
    rows: {OpenMP 2: p=2, TBB 2: p=2 solver.schedule=dynamic}
    baseline: *sequential
  all_trials:
    <<: *in_strips
    caption: Trials in all strips together
    measure: trials
    rows: *versions
  busiest_worker:
    <<: *in_strips
    caption: Trials of the busiest worker, which set the time
    measure: iterations
    rows: *versions
  strips:
    <<: *in_strips
    caption: Trials per strip, from left to right
    measure: trials_per_strip
    rows: *versions

choices:
  - >
    The report gives neither r nor ε. They are 2 and 0.001, with ε in the variables' own units, and
    each search over one variable stops at the report's 1,000 points.
  - >
    The OpenMP version is solver.schedule=static, a strip for each thread. The TBB version is
    solver.schedule=dynamic, with four strips for each thread. Neither library is used.
  - >
    Refinement, which the report lacks, is a simplex search after each search over one variable,
    at both levels. Its trials are counted.
  - >
    The printed times have no unit, and are taken as seconds. With our counts, the printed
    sequential times come to about 20 µs a trial on all four tests. Ours take 1 µs, to keep the run
    short. On tests 1 and 5 most of our few milliseconds go to starting subproblems, which threads
    cannot share, so the claim about those tests is judged on counts.
  - The plot is lost from our copy. It is drawn as the timing table.

misprints:
  - Step 2 prints m = rm for m = rM.
  - >
    We follow the text where the code departs from it. The code returns an end of the last interval
    and not the best trial, and its TBB version truncates a strip's bounds to integers.
  - >
    The code also cuts y down to the strip, and so searches only squares along the diagonal. That is
    less work, and can miss the minimum: on test 2, at (−20, 20), it lies in no such square. The
    printed times are of that code.
  - Tests 8 and 9 resemble Rosenbrock's function, and are taken as printed.
