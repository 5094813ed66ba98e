name: What faster repair and better coverage buy
description: >
  An 8x8 Omega machine whose memories wear out and whose switches fail at random. Every part is repaired.
  It is up while six processors reach the same six memories, unless a failure is not covered.

topology: {type: omega, size: 8}
components:
  memory:
    lifetime: {type: weibull, shape: 1.5, mean: 6 months}
    repair: {type: lognormal, mean: 1 d, sd: 6 h}
    coverage: 0.99    # one failure in a hundred holds the system down until it is repaired
  switch:
    lifetime: {type: exponential, rate: 0.02/y}
    repair: {type: uniform, low: 2 h, high: 10 h}
criterion: {type: at_least, processors: 6}

compare:
  as built: {}
  perfect coverage: {components: {memory: {coverage: 1}}}
sweep:
  components.memory.repair.mean: [8 h, 1 week]

measures:
  - mttf
  - mission_time: [0.99, 0.9]
  - interval_availability
  - outages
  - downtime
times: [1 y, 5 y]
run: {replications: 50000}
