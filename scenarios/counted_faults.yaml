name: Distance reliability with an exact number of faults
description: >
  Wu (2007), section 3.2. Four disjoint shortest paths with 16 inner nodes join these two nodes of the 5-star,
  and the faults fall on those nodes at random.

topology: {type: star_graph, n: 5}
criterion: {type: shortest_path, from: node/13452, to: node/12345, perfect_ends: true}
random_faults: {count: 4, kinds: [node], within: paths}

sweep:
  random_faults.count: [3, 4, 6, 8, 12]

measures: [reliability]
run: {replications: 100000}
