name: An 8x8 SEN with up to three dead switches
description: Blake (1987), Table 7.2. The table names the stages, and each case here is one choice of switches in them.

topology: {type: sen, size: 8}
workload: {request_rate: 1.0, bandwidth: sampled, cycles: 200}

compare:
  no fault: {}
  stage 1: {failed: [switch/1/0]}
  stage 2: {failed: [switch/2/0]}
  stage 3: {failed: [switch/3/0]}
  stages 1 and 2, case 1: {failed: [switch/1/0, switch/2/0]}
  both in stage 1, case 2: {failed: [switch/1/0, switch/1/1]}
  stages 2 and 3, case 1: {failed: [switch/2/0, switch/3/0]}
  stages 1 and 3: {failed: [switch/1/0, switch/3/0]}
  stages 1 and 2, case 2: {failed: [switch/1/0, switch/2/2]}
  both in stage 1, case 1: {failed: [switch/1/0, switch/1/2]}
  both in stage 2, case 2: {failed: [switch/2/0, switch/2/1]}
  stages 2 and 3, case 2: {failed: [switch/2/0, switch/3/2]}
  both in stage 2, case 1: {failed: [switch/2/0, switch/2/2]}
  both in stage 3: {failed: [switch/3/0, switch/3/1]}
  one in each stage, case 1: {failed: [switch/1/0, switch/2/0, switch/3/0]}
  one in each stage, case 2: {failed: [switch/1/0, switch/2/2, switch/3/0]}
  one in each stage, case 3: {failed: [switch/1/0, switch/2/0, switch/3/2]}
  one in each stage, case 4: {failed: [switch/1/0, switch/2/2, switch/3/2]}

measures: [bandwidth]
run: {replications: 1000}
