name: What faults cost four direct networks under load
description: >
  Each network has about 120 nodes with buffers of four packets, and runs for ten years. A dead node loses its own
  requests and those sent to it in any network. The rest of the loss is the congestion on the detours.

components:
  node: {mttf: 5 y, mttr: 1 d}
  link: {mttf: 10 y, mttr: 1 d}
workload: {request_rate: 0.2, buffers: 4}

compare:
  mesh: {topology: {type: mesh, shape: [11, 11]}}
  torus: {topology: {type: torus, shape: [11, 11]}}
  hypercube: {topology: {type: hypercube, dimension: 7}}
  star graph: {topology: {type: star_graph, n: 5}}
baseline: hypercube

measures: [work_loss]
times: [10 y]
run: {precision: 10%}
