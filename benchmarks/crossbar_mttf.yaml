name: "A. MTTF of Blake's 16x16 crossbar, K = 12"
topology: {type: crossbar, size: 16}
components:
  processor: {lifetime: {type: exponential, rate: 6.89e-5}}
  memory: {lifetime: {type: exponential, rate: 2.241e-4}}
  switch: {lifetime: {type: exponential, rate: 2.024e-4}}
criterion: {type: at_least, processors: 12}
measures: [mttf]
