name: One partition of the (7,k)-star graphs
description: Kim, Table I. T_i is the MTTF with count = 7 - i.

topology: {type: star_graph, n: 7}
components:
  node: {lifetime: {type: exponential, rate: 1e-5}}
criterion: {type: subnetwork, dimension: 2}

compare:
  T0: {criterion: {count: 7}}
  T1: {criterion: {count: 6}}
  T2: {criterion: {count: 5}}
  T3: {criterion: {count: 4}}
  T4: {criterion: {count: 3}}
  T5: {criterion: {count: 2}}
  T6: {criterion: {count: 1}}
sweep:
  topology.k: [3, 4, 5, 6]

measures: [mttf, nodes]
run: {replications: 10000}
