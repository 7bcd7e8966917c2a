defaults: [gkls, _self_]
dimension: 4
difficulty: hard
suggested:
  r: 5.6
