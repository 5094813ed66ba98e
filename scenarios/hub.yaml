name: Leaves that still reach the hub of a star
description: >
  The one-hop star of Kozłowska (2008), here with links and nodes that age.
  There are no times, so netsim chooses a grid that shows the network's life.

topology: {type: star, leaves: 100}
components:
  link: {lifetime: {type: exponential, mean: 2 y}}
  node: {lifetime: {type: weibull, shape: 2, mean: 5 y}}
criterion: {type: at_least, processors: 50}    # fifty nodes are connected

compare:
  ordinary hub: {}
  sturdy hub: {components: {node/0: {lifetime: {type: weibull, shape: 2, mean: 20 y}}}}

time_unit: y
measures: [mttf, reliability, reachable_nodes]
