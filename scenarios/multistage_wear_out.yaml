name: SEN and SEN+ with switches that wear out
description: >
  Blake (1987), section 5.6.4: Weibull lifetimes in place of exponential ones, at the same mean.
  mission_time_ratio is the mission-time improvement factor.

components:
  switch: {lifetime: {type: weibull, shape: 1, mean: 10}}    # shape 1 is the exponential
criterion: full_access

compare:
  SEN: {topology: {type: sen, size: 8}}
  SEN+: {topology: {type: sen+, size: 8}}
sweep:
  components.switch.lifetime.shape: [1, 1.5]
baseline: SEN

measures:
  - mttf
  - mission_time: [0.9]
  - reliability
run: {replications: 100000}
