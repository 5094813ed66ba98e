name: Tree saturation behind a hot spot
description: >
  A share h of all requests goes to one memory, which takes one a cycle. The queues on the way to it fill up and
  hold back all other traffic too, so that no port carries more than 1/(1 + h(N - 1)). Utilisation names the
  bottleneck.

topology: {type: omega, size: 64}
workload:
  request_rate: 0.4
  pattern: {type: hot_spot, fraction: 0, target: memory/0}
  buffers: 4
  blocked: retry
  cycles: 1000
sweep:
  workload.pattern.fraction: [0, 0.02, 0.04, 0.16]

measures: [bandwidth, saturation_load, latency, utilisation]
run: {replications: 20}
