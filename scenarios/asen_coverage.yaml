name: Imperfect coverage in a 256x256 ASEN
description: >
  After Blake (1987), Tables 5.5 and 5.6. The network has spare paths, but a failure that is not covered brings
  it down all the same. A loop can be replaced while the network runs, and the last stage cannot.

topology: {type: asen, size: 256}
components:
  switch: &gates {lifetime: {type: exponential, rate: 0.125}, per_gate: true}
  multiplexer: *gates
criterion: full_access

compare:
  no repair: {}
  loop repair:
    components:
      switch/[1-6]/*: {repair: {type: exponential, rate: 1e4}}
    maintenance: {groups: loops}
sweep:
  components.*.coverage: [1, 0.99, 0.95, 0.9]    # the pattern * is every part

measures: [mttf, reliability]
times: [0.005, 0.01, 0.02]
run: {replications: 20000}
