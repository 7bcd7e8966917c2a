defaults: [gkls, _self_]
dimension: 5
difficulty: hard
suggested:
  r: 5.6
