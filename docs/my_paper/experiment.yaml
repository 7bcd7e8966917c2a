title: An example of a paper of your own
citation: The printed figures here are made up.

scales:
  quick: problem.count=5
  full: ""

tables:
  table_1:
    caption: Table 1. Speedup in iterations
    measure: speedup_iterations
    settings: cost=none backend=serial
    row_heading: p
    rows: {2: p=2, 4: p=4}
    columns:
      Simple: problem=gkls_2_simple
      Hard: problem=gkls_2_hard
    baseline: {name: one worker, settings: cost=none backend=serial}
