# With paired.yaml, these cases keep every kind of summary that a checkpoint can hold.
topology: {type: crossbar, processors: 2, memories: 3}
components:
  memory: {lifetime: {type: exponential, mean: 10}, repair: {type: exponential, mean: 1}}
criterion: {type: at_least, processors: 1, memories: 2}
measures: [mttf, reliability, {mission_time: 0.5}, steady_availability, mtbf, outage_length, gates]
times: [5]
compare:
  plain: {}
  loaded:
    workload: {buffers: 1, request_rate: 0.5, cycles: 30, warmup: 20}
    measures: [latency, {latency_quantile: 0.9}, saturation_load, {work_exceeds: 1}]
  rare:
    components: {memory: {lifetime: {type: exponential, mean: 1e6}}}
    measures: [mttf, reliability]
    run: {rare_event: true}
run: {replications: 100}
