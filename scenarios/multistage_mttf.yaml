name: What an extra stage, a second copy or auxiliary links add to a shuffle-exchange network
description: >
  Blake (1987), Tables 5.1 and 5.3, which give only bounds beyond small sizes. The network is up while every
  processor reaches every memory. mttf_ratio is his normalised MTTF, and gates_ratio the cost of it.

components:
  # A 2x2 switch has 8 gates, so its rate is 1 and times are in units of its mean life.
  switch: &gates {lifetime: {type: exponential, rate: 0.125}, per_gate: true}
  multiplexer: *gates
criterion: full_access

compare:
  SEN: {topology: {type: sen}}
  SEN+: {topology: {type: sen+}}
  2-SEN: {topology: {type: sen, copies: 2}}
  ASEN: {topology: {type: asen}}
sweep:
  topology.size: [8, 64, 1024]
baseline: SEN

measures: [mttf, gates]
run: {replications: 20000}
