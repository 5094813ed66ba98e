name: The best switch size for an Omega network
description: >
  After Blake (1987), chapter 6. Larger switches make fewer stages but far more gates, so 2x2 switches are both
  the cheapest and the most reliable. netsim solve gives the plain networks exactly, and bounds the others.

topology: {type: omega, size: 256}
components:
  switch: {lifetime: {type: exponential, rate: 0.125}, per_gate: true}
criterion: full_access

compare:
  SEN: {}
  SEN+: {topology: {extra_stages: 1}}
sweep:
  topology.radix: [2, 4, 16]

measures: [mttf, gates]
