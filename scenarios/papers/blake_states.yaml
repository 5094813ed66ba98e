name: The states in which an 8x8 SEN keeps a share of its bandwidth
description: Blake (1987), Table 7.3. The 4,096 states of the 12 switches are equally likely here.

topology: {type: sen, size: 8}
components:
  switch: {up_probability: 0.5}
criterion: {type: min_bandwidth, fraction: 1}

sweep:
  criterion.fraction: [1, 0.75, 0.7, 0.65, 0.6]

measures: [reliability]
run: {replications: 500000}
