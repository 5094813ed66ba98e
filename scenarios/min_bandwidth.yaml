name: A shuffle-exchange network held to a share of its bandwidth
description: >
  Blake (1987), Table 7.3. The 8x8 network is up while its bandwidth is at least a fraction of that with no
  faults. At 0.6 the MTTF is 2.4091, where the table prints 2.3864.

topology: {type: sen, size: 8}
components:
  switch: {lifetime: {type: exponential, rate: 0.1}}
criterion: {type: min_bandwidth, fraction: 1}

sweep:
  criterion.fraction: [1, 0.75, 0.7, 0.65, 0.6]

measures: [mttf, work_to_failure]
run: {replications: 100000}
