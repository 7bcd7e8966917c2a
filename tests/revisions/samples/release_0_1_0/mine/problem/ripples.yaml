_target_: my_problems.ripples
dimension: 2
count: null  # keep the first few
