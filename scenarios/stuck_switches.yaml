name: Switches that die, and switches that stick
description: >
  Blake (1987) describes the stuck-at fault model, but analyses only switches that die.
  A stuck switch still passes the requests that want its setting.

topology: {type: sen+, size: 16}
components:
  switch/[2-4]/*: {lifetime: {type: exponential, mean: 10 y}}    # a fault in an outer stage is always fatal
criterion: full_access

compare:
  dead: {}
  stuck: {components: {switch: {failure_mode: {stuck_straight: 0.5, stuck_exchanged: 0.5}}}}
baseline: dead

time_unit: y
measures: [mttf]
run: {replications: 100000}
