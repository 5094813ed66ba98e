name: The probability that the (8,7)-star graph keeps one of its 48 subgraphs
description: Kim, Table IV.

topology: {type: star_graph, n: 8, k: 7}
components:
  node: {lifetime: {type: exponential, rate: 1e-5}}
criterion: subnetwork

measures: [reliability]
times: {start: 60, stop: 240, points: 10}
run: {replications: 200000}
