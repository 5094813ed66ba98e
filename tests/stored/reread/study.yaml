# Release 0.1.0 wrote the checkpoint beside this file, and had all cases but the last wrong.
components: {link: {up_probability: 0.8}}
criterion: full_access
measures: [reliability]
compare:
  matrix: {topology: {type: file, path: triangle.txt}}
  cable: {topology: {type: file, path: cable.yaml}}
  permutation:
    topology: {type: file, path: chain.yaml}
    components: null
    workload: {pattern: bit_complement, request_rate: 0.1, buffers: 2, warmup: 20}
    measures: [latency]
  sound: {topology: {type: file, path: chain.yaml}}
run: {replications: 2000}
