name: Containers between antipodes of hypercubes
description: Wu (2007), Tables 4.2, 4.5 and 4.7. T_j is the mean time until more than j paths are broken.

topology: {type: hypercube}
criterion: {type: container, to: antipode, perfect_ends: true}

compare:
  Q3 T0: {topology: {dimension: 3}, criterion: {from: node/000, paths: 3}}
  Q3 T1: {topology: {dimension: 3}, criterion: {from: node/000, paths: 2}}
  Q3 T2: {topology: {dimension: 3}, criterion: {from: node/000, paths: 1}}
  Q4 T0: {topology: {dimension: 4}, criterion: {from: node/0000, paths: 4}}
  Q4 T1: {topology: {dimension: 4}, criterion: {from: node/0000, paths: 3}}
  Q4 T2: {topology: {dimension: 4}, criterion: {from: node/0000, paths: 2}}
  Q4 T3: {topology: {dimension: 4}, criterion: {from: node/0000, paths: 1}}
  Q5 T0: {topology: {dimension: 5}, criterion: {from: node/00000, paths: 5}}
  Q5 T1: {topology: {dimension: 5}, criterion: {from: node/00000, paths: 4}}
  Q5 T2: {topology: {dimension: 5}, criterion: {from: node/00000, paths: 3}}
  Q5 T3: {topology: {dimension: 5}, criterion: {from: node/00000, paths: 2}}
  Q5 T4: {topology: {dimension: 5}, criterion: {from: node/00000, paths: 1}}
  Q6 T0: {topology: {dimension: 6}, criterion: {from: node/000000, paths: 6}}
  Q6 T1: {topology: {dimension: 6}, criterion: {from: node/000000, paths: 5}}
  Q6 T2: {topology: {dimension: 6}, criterion: {from: node/000000, paths: 4}}
  Q6 T3: {topology: {dimension: 6}, criterion: {from: node/000000, paths: 3}}
  Q6 T4: {topology: {dimension: 6}, criterion: {from: node/000000, paths: 2}}
  Q6 T5: {topology: {dimension: 6}, criterion: {from: node/000000, paths: 1}}
  Q7 T0: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 7}}
  Q7 T1: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 6}}
  Q7 T2: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 5}}
  Q7 T3: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 4}}
  Q7 T4: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 3}}
  Q7 T5: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 2}}
  Q7 T6: {topology: {dimension: 7}, criterion: {from: node/0000000, paths: 1}}
  Q8 T0: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 8}}
  Q8 T1: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 7}}
  Q8 T2: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 6}}
  Q8 T3: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 5}}
  Q8 T4: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 4}}
  Q8 T5: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 3}}
  Q8 T6: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 2}}
  Q8 T7: {topology: {dimension: 8}, criterion: {from: node/00000000, paths: 1}}
  Q9 T0: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 9}}
  Q9 T1: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 8}}
  Q9 T2: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 7}}
  Q9 T3: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 6}}
  Q9 T4: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 5}}
  Q9 T5: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 4}}
  Q9 T6: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 3}}
  Q9 T7: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 2}}
  Q9 T8: {topology: {dimension: 9}, criterion: {from: node/000000000, paths: 1}}
sweep:
  components:
    - {node: &node {lifetime: {type: exponential, rate: 1e-5}}}
    - {link: &link {lifetime: {type: exponential, rate: 1e-6}}}
    - {node: *node, link: *link}

measures: [mttf]
run: {replications: 10000}
