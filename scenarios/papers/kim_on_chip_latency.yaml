name: Latency of an (n,k)-star graph beside a mesh and a torus
description: The networks of kim_on_chip.yaml, with no faults and under a light uniform load.

workload: {request_rate: 0.1, buffers: 4, blocked: retry, cycles: 500}

compare:
  (5,3)-star: {topology: {type: star_graph, n: 5, k: 3}}
  6x10 mesh: {topology: {type: mesh, shape: [6, 10]}}
  6x10 torus: {topology: {type: torus, shape: [6, 10]}}

measures: [latency]
run: {replications: 20}
