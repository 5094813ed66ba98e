name: "Workload C: an Omega network of 2x2 switches with buffers of 4 packets, at a uniform load of 0.2"
topology: {type: omega, size: 64}
workload: {request_rate: 0.2, buffers: 4}
measures: [bandwidth, latency]
