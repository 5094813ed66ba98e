topology: {type: crossbar, processors: 2, memories: 3}
components:
  memory: {lifetime: {type: exponential, mean: 10}, repair: {type: exponential, mean: 1}}
criterion: {type: at_least, processors: 1, memories: 2}
measures: [mttf]
compare:
  plain: {}
  floor:
    criterion: {type: min_bandwidth, fraction: 0.5}
    workload: {bandwidth: sampled, cycles: 30}
baseline: plain
run: {replications: 100}
