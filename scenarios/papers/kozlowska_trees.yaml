name: Trees and stars whose links fail
description: Kozłowska (2008), Tables 1 to 4. The first five networks have 101 nodes.

compare:
  one hop: {topology: {type: star, leaves: 100}}
  two hops: {topology: {type: tree, fanout: [10, 9]}}
  three hops: {topology: {type: tree, fanout: [4, 3, 7]}}
  four hops:
    topology: {type: tree, fanout: [3, 2, 3, 5]}
    failed: ["node/[3-9]7", "node/[4-9]2", "node/1[01][27]"]    # every fifth leaf but the first, which leaves 73
  chain: {topology: {type: chain, nodes: 101}}
  11 nodes: {topology: {type: star, leaves: 10}}
  301 nodes: {topology: {type: star, leaves: 300}}
sweep:
  components.link.up_probability: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]

measures: [reachable_nodes, pairs_through_root, connected_pairs]
run: {replications: 10000}
