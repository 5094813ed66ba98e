name: How a container of disjoint shortest paths wears away
description: >
  Wu (2007), Tables 4.6 and 4.7. With m paths in all, Wu's T_j is the MTTF with paths = m - j.
  The 5-star's container has four paths and the 5-cube's five.

components:
  node: {lifetime: {type: exponential, rate: 1e-5}}
  link: {lifetime: {type: exponential, rate: 1e-6}}    # take either entry away for Tables 4.1 to 4.5

compare:
  5-star:
    topology: {type: star_graph, n: 5}
    criterion: {type: container, from: node/13254, to: node/12345, perfect_ends: true}
  5-cube:
    topology: {type: hypercube, dimension: 5}
    criterion: {type: container, from: node/00000, to: antipode, perfect_ends: true}
sweep:
  criterion.paths: [4, 3, 2, 1]

measures: [mttf]
run: {replications: 100000}
