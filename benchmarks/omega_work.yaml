name: Work to failure of a 1024x1024 Omega network that must keep half its bandwidth
topology: {type: omega, size: 1024}
components:
  switch: {lifetime: {type: exponential, rate: 1e-6}}
criterion: {type: min_bandwidth, fraction: 0.5}
measures: [work_to_failure]
run: {precision: 0.01}
