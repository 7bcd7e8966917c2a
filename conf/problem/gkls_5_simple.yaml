defaults: [gkls, _self_]
dimension: 5
difficulty: simple
suggested:
  r: 4.5
