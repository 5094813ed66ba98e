name: Three networks for a 16-processor machine
description: >
  Blake (1987), chapter 8. Sixteen processors and sixteen memories are joined by one crossbar switch,
  by a crossbar made of multiplexers, or by an Omega network of 4x4 switches. Nothing is repaired.
  The machine is up while K processors all reach the same K memories. Table 8.1 there gives the MTTF.

components:
  processor: {lifetime: {type: exponential, rate: 6.89e-5}}    # per hour
  memory: {lifetime: {type: exponential, rate: 2.241e-4}}
  # The whole crossbar has 960 gates and fails at 2.024e-4 per hour; every network uses such gates.
  switch: &gates {lifetime: {type: exponential, rate: 210.8333 FIT}, per_gate: true}
  multiplexer: *gates
  demultiplexer: *gates

criterion: {type: at_least, processors: 12}

compare:
  crossbar:
    topology: {type: crossbar, size: 16}
    workload: {bandwidth: bhandarkar}
  multiplexed:
    topology: {type: crossbar, size: 16, detail: multiplexed}
    workload: {bandwidth: bhandarkar}
  omega:
    topology: {type: omega, size: 16, radix: 4}

sweep:
  criterion.processors: [12, 4]    # K

measures: [mttf, reliability, bandwidth, accumulated_work]
times: {stop: 4000, points: 41}
run: {replications: 100000, seed: 1}
