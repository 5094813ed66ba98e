name: Containers between antipodes of star graphs
description: Wu (2007), Tables 4.1, 4.4 and 4.6. T_j is the mean time until more than j paths are broken.

topology: {type: star_graph}
criterion: {type: container, to: antipode, perfect_ends: true}

compare:
  S3 T0: {topology: {n: 3}, criterion: {from: node/123, paths: 2}}
  S3 T1: {topology: {n: 3}, criterion: {from: node/123, paths: 1}}
  S4 T0: {topology: {n: 4}, criterion: {from: node/1234, paths: 3}}
  S4 T1: {topology: {n: 4}, criterion: {from: node/1234, paths: 2}}
  S4 T2: {topology: {n: 4}, criterion: {from: node/1234, paths: 1}}
  S5 T0: {topology: {n: 5}, criterion: {from: node/12345, paths: 4}}
  S5 T1: {topology: {n: 5}, criterion: {from: node/12345, paths: 3}}
  S5 T2: {topology: {n: 5}, criterion: {from: node/12345, paths: 2}}
  S5 T3: {topology: {n: 5}, criterion: {from: node/12345, paths: 1}}
  S6 T0: {topology: {n: 6}, criterion: {from: node/123456, paths: 5}}
  S6 T1: {topology: {n: 6}, criterion: {from: node/123456, paths: 4}}
  S6 T2: {topology: {n: 6}, criterion: {from: node/123456, paths: 3}}
  S6 T3: {topology: {n: 6}, criterion: {from: node/123456, paths: 2}}
  S6 T4: {topology: {n: 6}, criterion: {from: node/123456, paths: 1}}
  S7 T0: {topology: {n: 7}, criterion: {from: node/1234567, paths: 6}}
  S7 T1: {topology: {n: 7}, criterion: {from: node/1234567, paths: 5}}
  S7 T2: {topology: {n: 7}, criterion: {from: node/1234567, paths: 4}}
  S7 T3: {topology: {n: 7}, criterion: {from: node/1234567, paths: 3}}
  S7 T4: {topology: {n: 7}, criterion: {from: node/1234567, paths: 2}}
  S7 T5: {topology: {n: 7}, criterion: {from: node/1234567, paths: 1}}
  S8 T0: {topology: {n: 8}, criterion: {from: node/12345678, paths: 7}}
  S8 T1: {topology: {n: 8}, criterion: {from: node/12345678, paths: 6}}
  S8 T2: {topology: {n: 8}, criterion: {from: node/12345678, paths: 5}}
  S8 T3: {topology: {n: 8}, criterion: {from: node/12345678, paths: 4}}
  S8 T4: {topology: {n: 8}, criterion: {from: node/12345678, paths: 3}}
  S8 T5: {topology: {n: 8}, criterion: {from: node/12345678, paths: 2}}
  S8 T6: {topology: {n: 8}, criterion: {from: node/12345678, paths: 1}}
  S9 T0: {topology: {n: 9}, criterion: {from: node/123456789, paths: 8}}
  S9 T1: {topology: {n: 9}, criterion: {from: node/123456789, paths: 7}}
  S9 T2: {topology: {n: 9}, criterion: {from: node/123456789, paths: 6}}
  S9 T3: {topology: {n: 9}, criterion: {from: node/123456789, paths: 5}}
  S9 T4: {topology: {n: 9}, criterion: {from: node/123456789, paths: 4}}
  S9 T5: {topology: {n: 9}, criterion: {from: node/123456789, paths: 3}}
  S9 T6: {topology: {n: 9}, criterion: {from: node/123456789, paths: 2}}
  S9 T7: {topology: {n: 9}, criterion: {from: node/123456789, paths: 1}}
sweep:
  components:
    - {node: &node {lifetime: {type: exponential, rate: 1e-5}}}
    - {link: &link {lifetime: {type: exponential, rate: 1e-6}}}
    - {node: *node, link: *link}

measures: [mttf]
run: {replications: 10000}
