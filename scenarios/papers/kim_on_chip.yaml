name: An (n,k)-star graph beside a mesh and a torus
description: >
  Kim asks how the graph would do on a chip. All three networks have 60 nodes and at most four links at each.
  They are up while all nodes are connected. Times are in units of a link's mean life.

components:
  link: {lifetime: {type: exponential, rate: 1}}
criterion: full_access

compare:
  (5,3)-star: {topology: {type: star_graph, n: 5, k: 3}}
  6x10 mesh: {topology: {type: mesh, shape: [6, 10]}}
  6x10 torus: {topology: {type: torus, shape: [6, 10]}}

measures: [links, mttf]
run: {replications: 10000}
