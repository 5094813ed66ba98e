name: Where a multiprocessor should be improved
description: >
  After Blake (1987), Table 8.2, which prints the cost-scaled figures times 100,000. A crossbar made as one
  switch is its own bottleneck. In the other two machines the memories are.

components:
  processor: {lifetime: {type: exponential, rate: 6.89e-5}}
  memory: {lifetime: {type: exponential, rate: 2.241e-4}}
  switch: &gates {lifetime: {type: exponential, rate: 2.108333e-7}, per_gate: true}
  "*multiplexer/*": *gates    # with the demultiplexers
criterion: {type: at_least, processors: 12}

compare:
  crossbar: {topology: {type: crossbar, size: 16}}
  multiplexed: {topology: {type: crossbar, size: 16, detail: multiplexed}}
  omega: {topology: {type: omega, size: 16, radix: 4}}
sweep:
  criterion.processors: [12, 4]

measures: [mttf]
sensitivity: [mttf]
