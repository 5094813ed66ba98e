name: One partition of four (n,n-1)-star graphs
description: Kim, Table III. T_i is the mean time until more than i of the n subgraphs hold a fault.

topology: {type: star_graph}
criterion: {type: subnetwork, dimension: 2}

compare:
  S6 T0: {topology: {n: 6, k: 5}, criterion: {count: 6}, components: &s6 {node: {lifetime: {type: exponential, rate: 0.001321}}}}
  S6 T1: {topology: {n: 6, k: 5}, criterion: {count: 5}, components: *s6}
  S6 T2: {topology: {n: 6, k: 5}, criterion: {count: 4}, components: *s6}
  S6 T3: {topology: {n: 6, k: 5}, criterion: {count: 3}, components: *s6}
  S6 T4: {topology: {n: 6, k: 5}, criterion: {count: 2}, components: *s6}
  S6 T5: {topology: {n: 6, k: 5}, criterion: {count: 1}, components: *s6}
  S7 T0: {topology: {n: 7, k: 6}, criterion: {count: 7}, components: &s7 {node: {lifetime: {type: exponential, rate: 1e-5}}}}
  S7 T1: {topology: {n: 7, k: 6}, criterion: {count: 6}, components: *s7}
  S7 T2: {topology: {n: 7, k: 6}, criterion: {count: 5}, components: *s7}
  S7 T3: {topology: {n: 7, k: 6}, criterion: {count: 4}, components: *s7}
  S7 T4: {topology: {n: 7, k: 6}, criterion: {count: 3}, components: *s7}
  S7 T5: {topology: {n: 7, k: 6}, criterion: {count: 2}, components: *s7}
  S7 T6: {topology: {n: 7, k: 6}, criterion: {count: 1}, components: *s7}
  S8 T0: {topology: {n: 8, k: 7}, criterion: {count: 8}, components: &s8 {node: {lifetime: {type: exponential, rate: 1e-5}}}}
  S8 T1: {topology: {n: 8, k: 7}, criterion: {count: 7}, components: *s8}
  S8 T2: {topology: {n: 8, k: 7}, criterion: {count: 6}, components: *s8}
  S8 T3: {topology: {n: 8, k: 7}, criterion: {count: 5}, components: *s8}
  S8 T4: {topology: {n: 8, k: 7}, criterion: {count: 4}, components: *s8}
  S8 T5: {topology: {n: 8, k: 7}, criterion: {count: 3}, components: *s8}
  S8 T6: {topology: {n: 8, k: 7}, criterion: {count: 2}, components: *s8}
  S8 T7: {topology: {n: 8, k: 7}, criterion: {count: 1}, components: *s8}
  S10 T0: {topology: {n: 10, k: 9}, criterion: {count: 10}, components: &s10 {node: {lifetime: {type: exponential, rate: 1.3e-7}}}}
  S10 T1: {topology: {n: 10, k: 9}, criterion: {count: 9}, components: *s10}
  S10 T2: {topology: {n: 10, k: 9}, criterion: {count: 8}, components: *s10}
  S10 T3: {topology: {n: 10, k: 9}, criterion: {count: 7}, components: *s10}
  S10 T4: {topology: {n: 10, k: 9}, criterion: {count: 6}, components: *s10}
  S10 T5: {topology: {n: 10, k: 9}, criterion: {count: 5}, components: *s10}
  S10 T6: {topology: {n: 10, k: 9}, criterion: {count: 4}, components: *s10}
  S10 T7: {topology: {n: 10, k: 9}, criterion: {count: 3}, components: *s10}
  S10 T8: {topology: {n: 10, k: 9}, criterion: {count: 2}, components: *s10}
  S10 T9: {topology: {n: 10, k: 9}, criterion: {count: 1}, components: *s10}

measures: [mttf]
run: {replications: 10000}
