name: Ten years of a 256x256 ASEN, against the number of crews
description: >
  Its 896 switches wear out, so repairs that begin at once in the first years queue for a crew in the later ones.
  The two switches of a loop are one board, and are replaced together.

topology: {type: asen, size: 256}
components:
  switch:
    lifetime: {type: weibull, shape: 3, mean: 8 y}
    repair: &visit {type: lognormal, mean: 2 d, sd: 1 d}
  multiplexer:
    lifetime: {type: exponential, mean: 100 y}
    repair: *visit
criterion: full_access
maintenance: {crews: 1, delay: 4 h, groups: loops}

sweep:
  maintenance.crews: [1, 2, 4]

measures: [interval_availability, outages, crew_utilisation, waiting_time]
times: [2 y, 4 y, 6 y, 8 y, 10 y]
run: {replications: 2000}
