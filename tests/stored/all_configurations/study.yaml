topology: {type: sen+, size: 8}
components:
  switch: {lifetime: {type: exponential, mean: 100}, repair: {type: exponential, mean: 5}}
workload: {request_rate: 0.5, buffers: 2}
measures: [accumulated_work]
times: [400]
run: {replications: 8}
