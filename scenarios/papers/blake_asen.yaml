name: The ASEN from 4x4 to 1024x1024, with perfect and imperfect coverage
description: Blake (1987), Tables 5.3 to 5.6.

topology: {type: asen}
components:
  # A 2x2 switch has 8 gates, so its rate is 1 and times are in units of its mean life.
  switch: &gates {lifetime: {type: exponential, rate: 0.125}, per_gate: true}
  multiplexer: *gates
criterion: full_access

compare:
  ASEN: {}
  uncovered: {components: {"*": {coverage: 0.95}}}
sweep:
  topology.size: [4, 8, 16, 32, 64, 128, 256, 512, 1024]

measures: [mttf, reliability, gates]
times: [0.01]
run: {replications: 20000}
