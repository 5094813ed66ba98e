name: Your own traffic
description: >
  A small ring under a traffic matrix and under a recorded trace, whole and with one link cut.

topology: {type: ring, nodes: 6}
workload: {buffers: 2, blocked: retry}
compare:
  matrix: {workload: {pattern: {type: matrix, path: matrix.csv}, request_rate: 0.5, cycles: 500}}
  trace: {workload: {pattern: {type: trace, path: trace.csv, period: 10}, cycles: 500}}
sweep:
  failed: [[], [link/0/1]]

measures: [bandwidth, latency]
run: {replications: 100}
