name: Subgraphs of an (n,k)-star graph along one dimension
description: >
  Kim, Table I. The table's T_i is the MTTF with count = n - i.

topology: {type: star_graph, n: 7, k: 3}
components:
  node: {lifetime: {type: exponential, rate: 1e-5}}
criterion: {type: subnetwork, dimension: 2}    # without `dimension`, all n(k-1) subgraphs count

sweep:
  criterion.count: [7, 5, 3, 1]

measures: [mttf]
run: {replications: 100000}
