name: Latency against load
description: >
  Five networks with four packets of buffer at each input, under uniform traffic. Latency starts at the number
  of hops, and climbs as the load nears what the network can carry. Beyond that, a case is marked as saturated.

compare:
  crossbar: {topology: {type: crossbar, size: 64}}
  omega: {topology: {type: omega, size: 64}}
  asen: {topology: {type: asen, size: 64}}
  hypercube: {topology: {type: hypercube, dimension: 6}}
  star graph: {topology: {type: star_graph, n: 5}}    # 120 nodes

workload: {buffers: 4, blocked: retry, cycles: 500}
sweep:
  workload.request_rate: [0.05, 0.2, 0.35, 0.5, 0.65, 0.8]

measures:
  - latency
  - latency_quantile: [0.99]
  - bandwidth
run: {replications: 20}
