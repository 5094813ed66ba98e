name: Trees of about a hundred nodes, from one hop to a hundred
description: >
  Kozłowska (2008), Tables 1 to 3. The tables give percentages: divide by the 101 nodes or the 5,050 pairs.

components:
  link: {up_probability: 0.9}    # nodes never fail

compare:
  one hop: {topology: {type: star, leaves: 100}}
  two hops: {topology: {type: tree, fanout: [10, 9]}}
  three hops: {topology: {type: tree, fanout: [4, 3, 7]}}
  four hops: {topology: {type: tree, fanout: [3, 2, 3, 4]}}    # 100 nodes; the tables have one more leaf
  chain: {topology: {type: chain, nodes: 101}}
sweep:
  components.link.up_probability: [0.9, 0.7, 0.5]

measures: [reachable_nodes, pairs_through_root, connected_pairs]
run: {replications: 20000}
