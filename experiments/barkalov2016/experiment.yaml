title: "Barkalov et al. 2016: parallel global search on Intel Xeon Phi"
citation: >
  K. Barkalov, I. Lebedev, V. Sovrasov and A. Sysoyev, "Implementation of a parallel algorithm for
  searching the global extremum of a function on Intel Xeon Phi", 2016, doi 10.26089/NumMet.v17r110.

scales:
  quick: problem.count=15
  full: ""

shared:
  classes: &classes
    4 Simple: problem=gkls_4_simple
    4 Hard: problem=gkls_4_hard
    5 Simple: problem=gkls_5_simple
    5 Hard: problem=gkls_5_hard
  # Subproblems are solved to the size of the target, Δ^(1/N).
  nested_classes: &nested_classes
    4 Simple: problem=gkls_4_simple solver.blocks=[2,2] solver.eps=[null,0.032]
    4 Hard: problem=gkls_4_hard solver.blocks=[2,2] solver.eps=[null,0.032]
    5 Simple: problem=gkls_5_simple solver.blocks=[3,2] solver.eps=[null,0.04]
    5 Hard: problem=gkls_5_hard solver.blocks=[3,2] solver.eps=[null,0.04]

  on_cpu: &on_cpu
    row_heading: p
    rows: {2: p=2, 4: p=4, 8: p=8}
    columns: *classes
    settings: cost.seconds=1e-4
    model: backend=virtual
    baseline: {name: one CPU thread, settings: cost.seconds=1e-4, model: backend=virtual}
  eight_threads: &eight_threads
    name: eight CPU threads
    settings: cost.seconds=1e-4 p=8
    model: backend=virtual
  offloaded: &offloaded
    row_heading: p
    rows: {60: p=60, 120: p=120, 240: p=240}
    columns: *classes
    settings: cost.seconds=1e-4 backend=opencl
    model: backend=virtual backend.slowdown=4.2 backend.capacity=120 backend.handover=8e-5
    baseline: *eight_threads
    hardware: Xeon Phi
  tree: &tree
    row_heading: p
    rows: {4: p=4, 8: p=8, 16: p=16}
    columns: *nested_classes
    model: >
      backend=virtual backend.slowdown=4.2 backend.capacity=120
      backend.bookkeeping=1.3e-6 backend.handover=4.2e-6
    baseline: *eight_threads
    hardware: Xeon Phi
  tree_of_30: &tree_of_30
    <<: *tree
    settings: solver=nested solver.asynchronous=true solver.pi=30 backend=mpi budget=1e8 cost.seconds=1e-4
  tree_of_60: &tree_of_60
    <<: *tree
    settings: solver=nested solver.asynchronous=true solver.pi=60 backend=mpi budget=1e8 cost.seconds=1e-4

  # On the virtual clock a cheap trial takes what GKLS itself does.
  one_cheap_thread: &one_cheap_thread
    name: one CPU thread
    settings: cost=none
    model: backend=virtual cost=burn cost.seconds=4e-8
  cheap_tree: &cheap_tree
    measure: speedup_time
    row_heading: p
    rows: {1: p=1, 2: p=2, 4: p=4, 8: p=8}
    columns: *nested_classes
    model: >
      backend=virtual backend.slowdown=4.2 backend.capacity=120
      backend.bookkeeping=1.3e-6 backend.handover=4.2e-6 cost=burn cost.seconds=4e-8
    baseline: *one_cheap_thread
    hardware: Xeon Phi

tables:
  table_1:
    caption: Table 1. Mean trials of the sequential methods
    measure: trials
    settings: cost=none backend=serial
    row_heading: Method
    rows:
      DIRECT: solver=direct
      DIRECT-l: solver=direct_l
      AGP, box: target=box
      AGP, tight: target=tight
      AGP, ball: target=ball
    printed_as: {"AGP, box": AGP, "AGP, tight": AGP, "AGP, ball": AGP}
    columns: *classes
  table_2:
    <<: *on_cpu
    caption: Table 2. S(p) on the CPU, expensive trials
    measure: speedup_time
  table_3:
    <<: *on_cpu
    caption: Table 3. s(p) on the CPU
    measure: speedup_iterations
  table_4:
    <<: *offloaded
    caption: Table 4. S(p) on the Phi in Offload mode, expensive trials
    measure: speedup_time
  table_5:
    <<: *offloaded
    caption: Table 5. s(p) on the Phi in Offload mode
    measure: speedup_iterations
  table_6:
    <<: *tree_of_30
    caption: Table 6. S(p) on the Phi, 30 MPI processes of p threads, expensive trials
    measure: speedup_time
  table_7:
    <<: *tree_of_30
    caption: Table 7. s(p) on the Phi, 30 MPI processes of p threads
    measure: speedup_iterations
  table_8:
    <<: *tree_of_60
    caption: Table 8. S(p) on the Phi, 60 MPI processes of p threads, expensive trials
    measure: speedup_time
  table_9:
    <<: *tree_of_60
    caption: Table 9. s(p) on the Phi, 60 MPI processes of p threads
    measure: speedup_iterations
  table_10:
    caption: Table 10. S(p) on the CPU, cheap trials
    measure: speedup_time
    settings: cost=none
    row_heading: p
    rows: {2: p=2, 4: p=4, 8: p=8, 16: p=16, 32: p=32}
    columns: *classes
    model: backend=virtual backend.capacity=16 cost=burn cost.seconds=4e-8
    baseline: *one_cheap_thread
  table_11:
    <<: *cheap_tree
    caption: Table 11. S(p) on the Phi, 30 MPI processes of p threads, cheap trials
    settings: solver=nested solver.asynchronous=true solver.pi=30 backend=mpi budget=1e8 cost=none
  table_12:
    <<: *cheap_tree
    caption: Table 12. S(p) on the Phi, 60 MPI processes of p threads, cheap trials
    settings: solver=nested solver.asynchronous=true solver.pi=60 backend=mpi budget=1e8 cost=none
  table_13:
    <<: *cheap_tree
    caption: Table 13. S(p) on the Phi, 6-D Simple, cheap trials
    settings: >
      problem=gkls_6_simple solver=nested solver.asynchronous=true solver.eps=[null,0.046]
      backend=mpi budget=1e8 cost=none
    rows: {2: p=2, 4: p=4, 8: p=8, 16: p=16, 32: p=32}
    columns:
      30 processes 3:3: solver.pi=30 solver.blocks=[3,3]
      30 processes 4:2: solver.pi=30 solver.blocks=[4,2]
      60 processes 3:3: solver.pi=60 solver.blocks=[3,3]
      60 processes 4:2: solver.pi=60 solver.blocks=[4,2]
    baseline: {<<: *one_cheap_thread, settings: cost=none budget=1e8}

  figure_trials:
    caption: For the figure. Mean trials to reach an accuracy of 0.01 in two dimensions
    measure: trials
    settings: cost=none backend=serial target=none solver.eps=0.01
    row_heading: p
    rows: {8: p=8}
    columns: {2 Simple: problem=gkls_2_simple}
  busy_leaves:
    caption: For section 4.2. The share of time that 30 leaves are busy
    measure: busy_share
    settings: solver=nested solver.pi=30 backend=virtual budget=1e8 cost.seconds=1e-4
    row_heading: Tree
    rows: {synchronous: solver.asynchronous=false, asynchronous: solver.asynchronous=true}
    columns: *nested_classes
  trial_time:
    caption: For section 5.2. Microseconds a trial at m = 10, over 10⁵ trials
    measure: time_per_trial
    settings: cost=none backend=serial target=none solver.eps=0 budget=1e5
    row_heading: Method
    rows: {AGP: solver=agp}
    columns: {5 Simple: problem=gkls_5_simple, 6 Simple: problem=gkls_6_simple}

figures:
  figure:
    caption: The figure. A two-dimensional problem, solved with p = 8
    settings: problem=gkls_2_simple cost=none target=none solver.eps=0.01 p=8

choices:
  - >
    All speedups use target=box, the rule under which the DIRECT columns of Table 1 come out.
  - >
    An expensive trial takes 100 µs. A cheap one is GKLS alone, which the model takes as 0.04 µs.
  - >
    The blocks are 2:2 at N = 4 and 3:2 at N = 5, and both levels use the class's r.
  - >
    A subproblem is solved to the size of the target, Δ^(1/N): 0.032, 0.04 and 0.046 for N = 4, 5
    and 6. Tables 6 to 9 and 11 to 13 depend on this: on the first ten problems, an accuracy of 0.01
    takes 4 to 13 times the trials.
  - >
    The process trees are asynchronous. Their iterations are the longest chain of leaf iterations
    in which each had to wait for the one before. When a leaf hits the target, the subproblems under
    way are finished and counted.
  - >
    The paper's limit of 10⁶ iterations is taken as
    10⁶ trials, and as 10⁸ trials for the trees and for N = 6.
  - >
    6-D Simple has the distance 0.66, the radius 0.3 and Δ = 1e-8. The figure shows problem 1 of
    2-D Simple.
  - >
    The modelled Phi is one 5110P: 60 cores at 1.053 GHz beside the host's 2.2 GHz. A thread issues
    at most every other cycle, so a trial takes 4.2 times as long, and more than 120 threads share
    the cores. That flatters the Phi, whose cores also execute in order.
  - >
    The model's other times are globopt's own, measured on an AMD EPYC: 0.3 µs of bookkeeping a
    trial, 1 µs to hand a batch to threads, 80 µs to hand one to an OpenCL device, and 20 µs for an
    MPI message. None is fitted to the tables.

misprints:
  - >
    The printed rule for "solved", target=ball, is not the one behind Table 1. Its DIRECT columns
    come out under target=box.
  - >
    In Table 1 the AGP cell for 4 Hard repeats the DIRECT-l cell, 68754, while the text says that
    AGP wins on every class.
  - >
    In our copy of Tables 7 and 9, the row p = 4 has three values for four columns (11.19, 19.19,
    9.27 and 10.36, 3.34, 6.01). Which is lost cannot be told, so the row is shown as illegible.
  - >
    Section 4.2 cites section 3 for the synchronous parallel algorithm, which is in section 2.
