name: A fault and its repair under load
description: >
  Two buffered networks lose a switch after 100 request cycles and get it back after 300. The packets in it are
  lost. The Omega network goes on losing all that is sent that way, and the ASEN takes its spare paths.

time_unit: us
compare:
  omega: {topology: {type: omega, size: 16}}
  asen: {topology: {type: asen, size: 16}}
workload: {request_rate: 0.4, buffers: 4, blocked: retry, bandwidth: every_cycle, cycle_time: 10 ns}
events:
  - {time: 1, fail: switch/2/0}
  - {time: 3, repair: switch/2/0}

measures: [bandwidth, latency, requests_issued, requests_served, requests_lost, in_flight]
times: [0.9, 1.1, 2.9, 3.1, 4]
run: {replications: 1000}
