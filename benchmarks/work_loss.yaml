# Workload F. A detour doubles a switch's load, and the congestion takes over 600 cycles to spread.
topology: {type: sen+, size: 256}
components:
  switch: {mttf: 5 y, mttr: 24 h}
workload: {request_rate: 0.4, buffers: 4}
measures: [work_loss]
times: [10 y]
run: {precision: 5%}
