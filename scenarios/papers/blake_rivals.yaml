name: Other fault-tolerant 64x64 networks
description: Blake (1987), section 9.2, asks for more networks to be compared.

components:
  # A 2x2 switch has 8 gates, so its rate is 1 and times are in units of its mean life.
  switch: &gates {lifetime: {type: exponential, rate: 0.125}, per_gate: true}
  multiplexer: *gates
criterion: full_access

compare:
  SEN: {topology: {type: sen, size: 64}}
  SEN+: {topology: {type: sen+, size: 64}}
  two extra stages: {topology: {type: omega, size: 64, extra_stages: 2}}
  Benes: {topology: {type: benes, size: 64}}
  2-SEN: {topology: {type: sen, size: 64, copies: 2}}
  gamma: {topology: {type: gamma, size: 64}}
  ASEN: {topology: {type: asen, size: 64}}

measures: [mttf, gates]
run: {replications: 10000}
