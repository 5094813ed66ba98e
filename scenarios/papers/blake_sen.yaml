name: SEN and SEN+ from 2x2 to 1024x1024
description: Blake (1987), Tables 5.1 to 5.4. Times are in units of a switch's mean life.

components:
  switch: {lifetime: {type: exponential, rate: 1}}
criterion: full_access

compare:
  SEN: {topology: {type: sen}}
  SEN+: {topology: {type: sen+}}
sweep:
  topology.size: [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]

measures: [mttf, gates]
run: {replications: 20000}
