name: Hypercubes and star graphs of like size
description: Wu (2007), Table 1.1.

compare:
  Q7: {topology: {type: hypercube, dimension: 7}}
  Q9: {topology: {type: hypercube, dimension: 9}}
  Q12: {topology: {type: hypercube, dimension: 12}}
  Q15: {topology: {type: hypercube, dimension: 15}}
  Q19: {topology: {type: hypercube, dimension: 19}}
  S5: {topology: {type: star_graph, n: 5}}
  S6: {topology: {type: star_graph, n: 6}}
  S7: {topology: {type: star_graph, n: 7}}
  S8: {topology: {type: star_graph, n: 8}}
  S9: {topology: {type: star_graph, n: 9}}

measures: [nodes, links]
