name: How long a star graph keeps a substar free of faults
description: >
  Wu (2007), chapter 5, with the two questions that it leaves open: link faults, and smaller substars.
  The fixed partition counts only the substars along one label position, and so is a lower bound.

topology: {type: star_graph, n: 6}    # up to 10, which has 3,628,800 nodes
components:
  node: {lifetime: {type: exponential, rate: 1e-5}}
criterion: subnetwork

compare:
  any substar: {}
  fixed partition: {criterion: {dimension: 6}}
  links fail too: {components: {link: {lifetime: {type: exponential, rate: 1e-6}}}}
  two sizes smaller: {criterion: {order: 2}}

measures: [mttf, reliability]
times: [1000, 2000, 5000]
run: {replications: 20000}
