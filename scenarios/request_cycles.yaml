name: Bandwidth of a damaged shuffle-exchange network
description: >
  Blake (1987), Table 7.2: an 8x8 network with one dead switch. Requests contend switch by switch, and the
  losers are dropped. Add --set workload.bandwidth=formula for the exact figures.

topology: {type: omega, size: 8}
workload: {request_rate: 1.0, bandwidth: sampled, cycles: 200}

compare:
  whole: {}
  stage 1: {failed: [switch/1/0]}
  stage 2: {failed: [switch/2/0]}
  stage 3: {failed: [switch/3/0]}

measures: [bandwidth, acceptance]
run: {replications: 1000}
