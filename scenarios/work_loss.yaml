name: What faults cost four 256-port networks under load
description: >
  Each network has buffers of four packets, and runs for ten years. All are made of the same gates, of which a 2x2
  switch has eight and lasts five years. A repair takes a day.

components:
  switch: &gates {mttf: 40 y, per_gate: true, mttr: 1 d}
  multiplexer: *gates
  demultiplexer: *gates
workload: {request_rate: 0.4, buffers: 4}

compare:
  Omega: {topology: {type: omega, size: 256}}
  SEN+: {topology: {type: sen+, size: 256}}
  ASEN: {topology: {type: asen, size: 256}}
  crossbar: {topology: {type: crossbar, size: 256, detail: multiplexed}}

sweep:
  workload.request_rate: [0.2, 0.3, 0.4]

measures: [work_loss]
times: [10 y]
run: {precision: 12%}
