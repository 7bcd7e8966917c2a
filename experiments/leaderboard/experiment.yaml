title: "Leaderboard: every solver and peer, and the parts of the hybrid"
citation: >
  globopt's own study. Its claims are those of the manual's page on the hybrid solver, and are
  meant for the full scale.

scales:
  quick: problem.count=3 budget=2000
  full: budget=20000

shared:
  counted: &counted
    settings: cost=none backend=serial
    row_heading: Solver
  classes: &classes
    4 Simple: problem=gkls_4_simple
    4 Hard: problem=gkls_4_hard
    5 Simple: problem=gkls_5_simple
    5 Hard: problem=gkls_5_hard
  sets: &sets
    Classic: problem=classic
    BBOB 2-D: problem=bbob problem.dimension=2
    BBOB 3-D: problem=bbob problem.dimension=3
    BBOB 5-D: problem=bbob problem.dimension=5
  ours: &ours
    hybrid: solver=hybrid
    agp: solver=agp
    direct: solver=direct
    direct_l: solver=direct_l
    nested: solver=nested
    multistep: solver=multistep
    diagonal: solver=diagonal
    monte_carlo: solver=monte_carlo
    annealing: solver=annealing
    genetic: solver=genetic
  peers: &peers
    scipy_direct: solver=scipy_direct
    scipy_differential_evolution: solver=scipy_differential_evolution
    scipy_dual_annealing: solver=scipy_dual_annealing
    nlopt_ags: solver=nlopt_ags
    nlopt_direct: solver=nlopt_direct
    nlopt_crs: solver=nlopt_crs
    nlopt_mlsl: solver=nlopt_mlsl
    cma_es: solver=cma_es
  modern: &modern
    cma_lq: solver=cma_lq
    cma_bipop: solver=cma_bipop
    fcmaes_biteopt: solver=fcmaes_biteopt
  parts: &parts
    nothing: ""
    leaning: solver.without=leaning
    zoom: solver.without=zoom
    spacing: solver.without=spacing
    surprises: solver.without=surprises
    descents: solver.without=descents

tables:
  whole_budget:
    caption: Mean trials on the GKLS classes, with a budget of a million
    measure: trials
    settings: cost=none backend=serial budget=1000000
    row_heading: Solver
    rows: {hybrid: solver=hybrid, agp: solver=agp, direct_l: solver=direct_l}
    columns: *classes
  ours_on_classes:
    <<: *counted
    caption: Mean trials of globopt's solvers on the GKLS classes
    measure: trials
    rows: *ours
    columns: *classes
  peers_on_classes:
    <<: *counted
    caption: The same for the peers
    measure: trials
    rows: *peers
    columns: *classes
  ours_on_sets:
    <<: *counted
    caption: Problems of the classic set and of BBOB that globopt's solvers solve
    measure: solved
    rows: *ours
    columns: *sets
  peers_on_sets:
    <<: *counted
    caption: The same for the peers
    measure: solved
    rows: *peers
    columns: *sets
  modern_on_classes:
    <<: *counted
    caption: Mean trials of the modern peers on the GKLS classes
    measure: trials
    rows: *modern
    columns: *classes
  modern_on_sets:
    <<: *counted
    caption: Problems of the classic set and of BBOB that the modern peers solve
    measure: solved
    rows: *modern
    columns: *sets
  more_variables:
    <<: *counted
    caption: Problems of BBOB solved in 10 and 20 variables, on the first instance of each function
    measure: solved
    rows:
      hybrid: solver=hybrid
      direct_l: solver=direct_l
      scipy_dual_annealing: solver=scipy_dual_annealing
      nlopt_crs: solver=nlopt_crs
      cma_es: solver=cma_es
      cma_lq: solver=cma_lq
      cma_bipop: solver=cma_bipop
      fcmaes_biteopt: solver=fcmaes_biteopt
    columns:
      BBOB 10-D: problem=bbob problem.dimension=10 problem.instances=1
      BBOB 20-D: problem=bbob problem.dimension=20 problem.instances=1
  small_budget:
    <<: *counted
    caption: Problems of BBOB solved in 100 trials for each variable
    measure: solved
    rows:
      hybrid: solver=hybrid
      direct_l: solver=direct_l
      nlopt_mlsl: solver=nlopt_mlsl
      cma_es: solver=cma_es
      cma_lq: solver=cma_lq
      fcmaes_biteopt: solver=fcmaes_biteopt
      optuna_tpe: solver=optuna_tpe
    columns:
      BBOB 2-D, 200 trials: problem=bbob problem.dimension=2 budget=200
      BBOB 3-D, 300 trials: problem=bbob problem.dimension=3 budget=300
      BBOB 5-D, 500 trials: problem=bbob problem.dimension=5 budget=500
  parts_on_classes:
    caption: Mean trials of the hybrid without each of its parts, with a budget of a million
    measure: trials
    settings: solver=hybrid cost=none backend=serial budget=1000000
    row_heading: Left out
    rows: *parts
    columns: *classes
  parts_on_sets:
    caption: Problems that it solves without each of its parts
    measure: solved
    settings: solver=hybrid cost=none backend=serial
    row_heading: Left out
    rows: *parts
    columns: *sets
  parallel:
    caption: Its speedup in iterations, s(p)
    measure: speedup_iterations
    settings: solver=hybrid cost=none backend=serial budget=1000000
    row_heading: p
    rows: {2: p=2, 8: p=8, 32: p=32, 128: p=128}
    columns: *classes
    baseline: {name: p = 1, settings: solver=hybrid cost=none backend=serial budget=1000000}
    plot: {y: s(p), log: xy, ideal: true}
  refinement:
    caption: Its mean trials to a value within 1e-8 of the minimum, with a budget of a million
    measure: trials
    settings: solver=hybrid target=value target.absolute=1e-8 cost=none backend=serial budget=1000000
    row_heading: Solver
    rows: {hybrid: ""}
    columns: *classes

compare:
  [ours_on_classes, peers_on_classes, modern_on_classes, ours_on_sets, peers_on_sets,
   modern_on_sets, more_variables]

choices:
  - >
    The best published means are the least that we found for methods that use values alone. Those for
    4 Simple, 4 Hard and 5 Hard are of AGP with decision trees, in Table 2 of Silenko and Lebedev,
    "Global optimization algorithm that uses decision trees to find local extrema" (2023). That for
    5 Simple is of 1-DBDP-GL, in the results that DIRECTGO ships for Stripinis and Paulavičius, "An
    empirical study of various candidate selection and partitioning techniques in the DIRECT
    framework" (2022). We have not checked that their stop rules are ours, so the shares are a guide.
  - >
    The claims are about whole classes. On a part of one they are inconclusive, unless a problem
    refutes a claim about every problem. An interval is over the problems, each solved with one seed.
  - >
    Where a caption names no budget it is 20,000 trials at full scale and 2,000 at quick scale, since
    some peers spend milliseconds of their own on a trial. optuna_tpe, whose trials grow ever
    slower, is run on the small budgets only.
  - >
    Every solver has its defaults, and seed 0. So agp and nested are given the r that was published
    for each GKLS class, which the others must do without.
  - >
    A GKLS problem is solved by a trial in the small box around its minimiser (target=box), a classic
    one within 0.01% of its minimum, and one of BBOB within 0.01.
  - >
    Each run has one core, and the leaderboard asks for no quiet machine. So its times, the solvers'
    own µs and the curves against seconds, are good to a factor of about two.
  - >
    strips is left out, since with one worker it is its inner solver. alpha, interval, ellipsoid and
    highs do not take these problems.
