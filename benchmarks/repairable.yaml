name: "B. Interval availability of 28 out of 32 repairable parts"
topology: {type: crossbar, processors: 1, memories: 32}
components:
  memory:
    lifetime: {type: exponential, mean: 1000}
    repair: {type: exponential, mean: 50}
criterion: {type: at_least, processors: 1, memories: 28}
measures: [interval_availability]
times: [10000]
