defaults: [gkls, _self_]
dimension: 2
difficulty: simple
suggested:
  r: 4.5
