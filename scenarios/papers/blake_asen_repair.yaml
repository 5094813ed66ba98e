name: The ASEN with its loops repaired on line
description: >
  Blake (1987), Tables 5.5 and 5.6. Multiplexers and loops are repaired almost at once, and the last stage never.
  Times are in units of the mean life of a 2x2 switch.

topology: {type: asen}
components:
  switch: &gates
    lifetime: {type: exponential, rate: 0.125}
    per_gate: true
    repair: {type: exponential, rate: 500000}
  multiplexer: *gates
maintenance: {groups: loops}
criterion: full_access

compare:
  N=8: {topology: {size: 8}, components: {switch/2/*: {repair: null}}}
  N=16: {topology: {size: 16}, components: {switch/3/*: {repair: null}}}
  N=32: {topology: {size: 32}, components: {switch/4/*: {repair: null}}}
  N=64: {topology: {size: 64}, components: {switch/5/*: {repair: null}}}
  N=128: {topology: {size: 128}, components: {switch/6/*: {repair: null}}}
  N=256: {topology: {size: 256}, components: {switch/7/*: {repair: null}}}
  N=512: {topology: {size: 512}, components: {switch/8/*: {repair: null}}}
  N=1024: {topology: {size: 1024}, components: {switch/9/*: {repair: null}}}

measures: [mttf, reliability]
times: [0.01]
run: {replications: 1000}
