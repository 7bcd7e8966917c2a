defaults: [gkls, _self_]
dimension: 3
difficulty: hard
suggested:
  r: 5.6
