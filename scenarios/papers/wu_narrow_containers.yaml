name: Containers from a node whose first symbol is misplaced
description: >
  Wu (2007), Table 4.3, which takes one path for each cycle of the permutation. The last cases take all the
  disjoint shortest paths that there are from 214365.

topology: {type: star_graph}
components:
  node: {lifetime: {type: exponential, rate: 1e-5}}
criterion: {type: container, perfect_ends: true}

compare:
  S4 T0: {topology: {n: 4}, criterion: {from: node/2143, to: node/1234, width: 2, paths: 2}}
  S4 T1: {topology: {n: 4}, criterion: {from: node/2143, to: node/1234, width: 2, paths: 1}}
  S6 T0: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, width: 3, paths: 3}}
  S6 T1: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, width: 3, paths: 2}}
  S6 T2: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, width: 3, paths: 1}}
  S9 T0: {topology: {n: 9}, criterion: {from: node/214365897, to: node/123456789, width: 4, paths: 4}}
  S9 T1: {topology: {n: 9}, criterion: {from: node/214365897, to: node/123456789, width: 4, paths: 3}}
  S9 T2: {topology: {n: 9}, criterion: {from: node/214365897, to: node/123456789, width: 4, paths: 2}}
  S9 T3: {topology: {n: 9}, criterion: {from: node/214365897, to: node/123456789, width: 4, paths: 1}}
  S10 T0: {topology: {n: 10}, criterion: {from: node/21436587A9, to: node/123456789A, width: 5, paths: 5}}
  S10 T1: {topology: {n: 10}, criterion: {from: node/21436587A9, to: node/123456789A, width: 5, paths: 4}}
  S10 T2: {topology: {n: 10}, criterion: {from: node/21436587A9, to: node/123456789A, width: 5, paths: 3}}
  S10 T3: {topology: {n: 10}, criterion: {from: node/21436587A9, to: node/123456789A, width: 5, paths: 2}}
  S10 T4: {topology: {n: 10}, criterion: {from: node/21436587A9, to: node/123456789A, width: 5, paths: 1}}
  all T0: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, paths: 4}}
  all T1: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, paths: 3}}
  all T2: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, paths: 2}}
  all T3: {topology: {n: 6}, criterion: {from: node/214365, to: node/123456, paths: 1}}

measures: [mttf]
run: {replications: 10000}
