links:
  - {from: a, to: b, from_port: 1, to_port: 2}
  - {from: a, to: b, from_port: 1, to_port: 2}
