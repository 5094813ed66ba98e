title: Kozłowska (2008)
text: >
  *The reliability of tree and star networks.* Each link works with probability p, and nodes never fail. Figures are
  percentages of all nodes or all pairs. The paper gives the four-hop tree fan-outs of 3, 2, 3 and 4, which make 100
  nodes. Its tables are for 101, with one more leaf in the last level, and so is the scenario.

sections:
  - title: Table 1
    text: Nodes that reach the root.
    grids:
      - heading: p
        where: {study: trees, components.link.up_probability: "{row}", case: "{column}", measure: reachable_nodes,
                scale: 100/101}
        columns: [one hop, two hops, three hops, four hops, chain]
        rows:
          0: 0.99 0.99 0.99 0.99 0.99
          0.1: 10.891 2.871 1.588 1.372 1.1
          0.2: 20.792 6.535 2.923 2.08 1.238
          0.3: 30.693 11.98 5.493 3.482 1.414
          0.4: 40.594 19.208 9.798 6.12 1.65
          0.5: 50.495 28.218 16.337 10.705 1.98
          0.6: 60.396 39.01 25.608 18.128 2.475
          0.7: 70.297 51.584 38.111 29.447 3.3
          0.8: 80.198 65.941 54.345 45.898 4.95
          0.9: 90.099 82.079 74.808 68.888 9.901
          1: 100 100 100 100 100

  - title: Table 2
    text: Pairs that are connected through the root.
    grids:
      - heading: p
        where: {study: trees, components.link.up_probability: "{row}", case: "{column}", measure: pairs_through_root,
                scale: 100/5050}
        columns: [one hop, two hops, three hops, four hops, chain]
        rows:
          0: 0 0 0 0 0
          0.1: 1.178 0.095 0.022 0.011 2.0005
          0.2: 4.317 0.519 0.122 0.052 6.0002
          0.3: 9.416 1.671 0.457 0.191 0.012
          0.4: 16.475 4.123 1.362 0.606 0.022
          0.5: 25.495 8.62 3.48 1.721 0.04
          0.6: 36.475 16.081 7.922 4.457 0.074
          0.7: 49.416 27.599 16.473 10.672 0.154
          0.8: 63.317 44.436 31.83 23.856 0.396
          0.9: 81.178 68.033 57.876 50.18 1.782
          1: 100 100 100 100 100
        notes:
          - rows: [0.1, 0.2]
            columns: [chain]
            cause: misprint
            why: The chain's figures for p = 0.1 and 0.2 are garbled. They exceed those for far better links.
          - rows: [0.8]
            columns: [one hop]
            cause: misprint
            why: In a star every pair is connected through the root, so the one-hop column must be that of Table 3.

  - title: Table 3
    text: Connected pairs. The chain's figure for p = 0.9 is blank in the paper.
    grids:
      - heading: p
        where: {study: trees, components.link.up_probability: "{row}", case: "{column}", measure: connected_pairs,
                scale: 100/5050}
        columns: [one hop, two hops, three hops, four hops, chain]
        rows:
          0: 0 0 0 0 0
          0.1: 1.178 0.319 0.278 0.251 0.22
          0.2: 4.317 1.032 0.768 0.643 0.494
          0.3: 9.416 2.494 1.618 1.274 0.845
          0.4: 16.475 5.235 3.138 2.339 1.311
          0.5: 25.495 9.957 5.908 4.249 1.96
          0.6: 36.475 17.536 10.932 7.847 2.926
          0.7: 49.416 29.021 19.824 14.795 4.513
          0.8: 64.317 45.634 35.034 28.192 7.604
          0.9: 81.178 68.771 60.11 53.518
          1: 100 100 100 100 100

  - title: Table 4
    text: Connected pairs (T) and nodes that reach the root (S), in one-hop stars of three sizes.
    grids:
      - heading: p
        where: {study: trees, components.link.up_probability: "{row}"}
        columns:
          T(11): {case: 11 nodes, measure: connected_pairs, scale: 100/55}
          T(101): {case: one hop, measure: connected_pairs, scale: 100/5050}
          T(301): {case: 301 nodes, measure: connected_pairs, scale: 100/45150}
          S(11): {case: 11 nodes, measure: reachable_nodes, scale: 100/11}
          S(101): {case: one hop, measure: reachable_nodes, scale: 100/101}
          S(301): {case: 301 nodes, measure: reachable_nodes, scale: 100/301}
        rows:
          0: 0 0 0 9.091 0.99 0.332
          0.1: 2.636 1.178 1.06 18.182 10.891 10.299
          0.2: 6.909 4.317 4.106 27.273 20.792 20.266
          0.3: 12.812 9.416 9.14 36.364 30.693 30.233
          0.4: 20.364 16.475 16.159 45.455 40.594 40.199
          0.5: 29.545 25.495 25.166 54.545 50.495 50.166
          0.6: 40.364 36.475 36.159 63.636 60.396 60.133
          0.7: 52.818 49.416 49.14 72.727 70.297 70.1
          0.8: 66.909 64.317 64.106 81.818 80.198 80.066
          0.9: 82.636 81.178 81.06 90.909 90.099 90.033
          1: 100 100 100 100 100 100
        notes:
          - {rows: [0.3], columns: [T(11)], cause: misprint, why: The last digit of T(11) at p = 0.3 is wrong.}
