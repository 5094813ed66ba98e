name: Bandwidth of 64x64 networks with dead switches
description: >
  Blake (1987), section 9.2, leaves this open for networks with several paths. The faults fall at random, every
  processor issues in every cycle, and blocked requests are dropped.

workload: {request_rate: 1.0, bandwidth: sampled, cycles: 10}
random_faults: {count: 0, kinds: [switch]}

compare:
  SEN: {topology: {type: sen, size: 64}}
  SEN+: {topology: {type: sen+, size: 64}}
  ASEN: {topology: {type: asen, size: 64}}
sweep:
  random_faults.count: [0, 1, 4, 16]

measures: [bandwidth]
run: {replications: 1000}
