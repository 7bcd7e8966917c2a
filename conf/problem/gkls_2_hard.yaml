defaults: [gkls, _self_]
dimension: 2
difficulty: hard
suggested:
  r: 5.6
