name: Two 16-processor machines with their switching parts' rates rounded
description: Blake (1987), Tables 8.1 and 8.2, with the rates of scenarios/bottlenecks.yaml cut short.

components:
  processor: {lifetime: {type: exponential, rate: 6.89e-5}}
  memory: {lifetime: {type: exponential, rate: 2.241e-4}}
  switch: {lifetime: {type: exponential, rate: 1.01e-5}}
  "*multiplexer/*": {lifetime: {type: exponential, rate: 6.3e-6}}    # with the demultiplexers
criterion: {type: at_least, processors: 12}

compare:
  multiplexed: {topology: {type: crossbar, size: 16, detail: multiplexed}}
  omega: {topology: {type: omega, size: 16, radix: 4}}
sweep:
  criterion.processors: [12, 4]

measures: [mttf]
sensitivity: [mttf]
