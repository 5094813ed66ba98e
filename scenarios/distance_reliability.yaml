name: The probability that a shortest path survives in a star graph and a hypercube
description: >
  Wu (2007), chapter 3, between a node and its antipode. Both pairs are six links apart. For the 5-star with
  nodes at 0.68 the answer is 0.871342, well above the bound of 0.569 that disjoint paths give.

components:
  node: {up_probability: 0.68}    # a snapshot: there is no clock

compare:
  5-star:
    topology: {type: star_graph, n: 5}
    criterion: {type: shortest_path, from: node/12345, to: antipode, perfect_ends: true}
  6-cube:
    topology: {type: hypercube, dimension: 6}
    criterion: {type: shortest_path, from: node/000000, to: antipode, perfect_ends: true}
sweep:
  components.node.up_probability: [0.68, 0.91]
  components.link.up_probability: [1, 0.9]

measures: [reliability]
run: {replications: 100000}
