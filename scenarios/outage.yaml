name: A fault and its repair, cycle by cycle
description: >
  A switch of a 4x4 Omega network fails after 20 request cycles and is back after 60.
  Add --replications 1 --trace trace.csv to follow every request.

time_unit: us
topology: {type: omega, size: 4}
workload: {bandwidth: every_cycle, cycle_time: 100 ns}
events:
  - {time: 2, fail: switch/2/0}
  - {time: 6, repair: switch/2/0}

measures: [bandwidth, requests_served]
times: {stop: 10, points: 11}
