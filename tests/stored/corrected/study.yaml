# Release 0.1.0 wrote the checkpoint beside this file, and had the first two cases wrong.
topology: {type: crossbar, processors: 1, memories: 2}
criterion: any_access
measures: [steady_availability]
compare:
  shock:
    components:
      memory/1: {repair: {type: exponential, mean: 100}}
      memory/0: {repair: {type: exponential, mean: 1}}
    shocks: {rate: 0.01, components: [memory/0, memory/1]}
    maintenance: {crews: 1}
  periods:
    components: {memory: {lifetime: {type: exponential, mean: 200}}}
    maintenance:
      replacements: [{components: memory/0, every: 100}, {components: memory/1, every: 99.9}]
  sound:
    components: {memory: {lifetime: {type: exponential, mean: 9}, repair: {type: exponential, mean: 1}}}
run: {replications: 2000}
