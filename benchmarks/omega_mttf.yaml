name: "D. Exact MTTF of Blake's 16x16 Omega network, K = 4"
topology: {type: omega, size: 16, radix: 4}
components:
  processor: {lifetime: {type: exponential, rate: 6.89e-5}}
  memory: {lifetime: {type: exponential, rate: 2.241e-4}}
  switch: {lifetime: {type: exponential, rate: 1.012e-5}}
criterion: {type: at_least, processors: 4}
measures: [mttf]
