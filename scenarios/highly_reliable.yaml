name: A machine that almost never fails
description: >
  Four processors and four memories on three buses, of which two, two and one must work. Plain replications
  would need over 10^15 missions of ten hours to measure the probability of losing one to 5%.

topology: {type: multibus, size: 4, buses: 3}
components:
  processor: &part
    lifetime: {type: exponential, rate: 5000 FIT}
    repair: {type: uniform, low: 1 h, high: 7 h}
  memory: *part
  bus: *part
criterion: {type: at_least, processors: 2}

compare:
  one crew: {maintenance: {crews: 1}}
  no repair: {components: {"*": {repair: null}}}

measures: [unreliability, mttf]
times: [10 h, 100 h]
run: {rare_event: true, precision: 0.05}
