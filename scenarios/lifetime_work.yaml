name: The work of 64x64 networks over their lives
description: >
  Blake (1987) finds the performability of an 8x8 SEN, and leaves open that of larger networks and of those with
  several paths. Here each configuration that a life passes through is sampled with request cycles. Time is in
  mean lives of a 2x2 switch.

components:
  switch: &gates {lifetime: {type: exponential, rate: 0.125}, per_gate: true}
  multiplexer: *gates
criterion: full_access
workload: {request_rate: 1.0, bandwidth: sampled, cycles: 30}

compare:
  SEN: {topology: {type: sen, size: 64}}
  SEN+: {topology: {type: sen+, size: 64}}
  ASEN: {topology: {type: asen, size: 64}}
baseline: SEN

measures: [mttf, work_to_failure, bandwidth, accumulated_work]
times: [0, 0.005, 0.01, 0.02, 0.05, 0.1]
run: {replications: 2000}
