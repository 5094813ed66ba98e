title: Wu (2007)
text: >
  *Investigation of the robustness of star graph networks.* A container is a set of m disjoint shortest paths between
  two nodes that do not fail. Tj is the mean time in hours until more than j of the paths are broken. Nodes fail at
  1e-5 per hour and links at 1e-6. The tables' counts of parts are inputs, and are left out.

faults:
  - &nodes {node: &node {lifetime: {type: exponential, rate: 1e-5}}}
  - &links {link: &link {lifetime: {type: exponential, rate: 1e-6}}}
  - &both {node: *node, link: *link}

sections:
  - title: Table 1.1
    text: >
      Sizes of hypercubes (Q) and star graphs (S). The degree is twice the links over the nodes. The two other columns
      are not measures of a scenario: `netsim topology` prints the diameter, and netsim does not find fault diameters.
    remark: the diameters and fault diameters are not compared
    grids:
      - heading: Graph
        where: {study: sizes, case: "{row}"}
        columns:
          Nodes: {measure: nodes}
          Degree: {measure: links, over: {measure: nodes}, scale: 2}
        rows:
          Q7: 128 7
          Q9: 512 9
          Q12: 4096 12
          Q15: 32768 15
          Q19: 524288 19
          S5: 120 4
          S6: 720 5
          S7: 5040 6
          S8: 40320 7
          S9: 362880 8

  - title: Table 4.1
    text: Antipodes of the n-star, with faults of nodes.
    grids:
      - heading: n
        where: {study: star containers, case: "S{row} {column}", components: *nodes}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7]
        rows:
          3: 25000 75000
          4: 11111 27778 61111
          5: 5000 11667 21667 81667
          6: 3333 7500 13056 104722 121389
          7: 2083 4583 7708 116042 122292 134792
          8: 1587 3439 5661 144550 148254 153810 164921
          9: 1136 2435 3950 158496 160768 163799 168344 177435
        notes:
          - rows: [5, 6, 7, 8, 9]
            columns: [T3, T4, T5, T6, T7]
            cause: error
            why: >
              While i paths are whole, the next one breaks at i times the rate of one path, so Tj is a sum of j + 1
              inverse rates. The table's step from T2 to T3 is far too long, and the later columns carry the excess.
              Tables 4.2 to 4.7 do follow the sum. The excess is what makes a star graph's container seem to far
              outlast a hypercube's. With 20 nodes in each, or 30, the hypercube's keeps its last path longer.

  - title: Table 4.2
    text: Antipodes of the n-cube, with faults of nodes.
    grids:
      - heading: n
        where: {study: cube containers, case: "Q{row} {column}", components: *nodes}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7, T8]
        rows:
          3: 16667 41667 91667
          4: 8333 19444 36111 69444
          5: 5000 11250 19583 32083 57083
          6: 3333 7333 12333 19000 29000 49000
          7: 2381 5159 8492 12659 18214 26548 43214
          8: 1786 3827 6207 9065 12636 17398 24541 38827
          9: 1389 2951 4737 6820 9320 12445 16612 22862 35362

  - title: Table 4.3
    text: The n-star with faults of nodes, from a node whose first symbol is misplaced, with one path for each cycle.
    grids:
      - heading: n
        where: {study: narrow containers, case: "S{row} {column}"}
        columns: [T0, T1, T2, T3, T4, T5, T6]
        rows:
          4: 16667 50000
          6: 5556 13889 30556
          9: 2500 5833 10833 20833
          10: 1667 3750 6528 10694 19028
          12: 1111 2444 4111 6333 9667 16333
          14: 794 1720 2831 4220 6071 8849 14405
        notes:
          - rows: [12, 14]
            cause: out of reach
            why: netsim builds the whole graph, and these two pass its [limit on parts](../docs/reference/limits.md).
      - text: >
          Section 4.2.2 says that such a node has as many disjoint shortest paths as cycles. It can have more. From
          214365, which has three cycles, there are four, and so the container for n = 6 can last longer than above.
        heading: Paths
        where: {study: narrow containers, case: "{row} {column}"}
        columns: [T0, T1, T2, T3]
        rows: [all]

  - title: Table 4.4
    text: Antipodes of the n-star, with faults of links.
    grids:
      - heading: n
        where: {study: star containers, case: "S{row} {column}", components: *links}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7]
        rows:
          3: 166667 500000
          4: 83333 208333 458333
          5: 41667 97222 180556 347222
          6: 28571 64286 111905 183333 326190
          7: 18519 40741 68519 105556 161111 272222
          8: 14286 30952 50952 75952 109286 159286 259286
          9: 10417 22321 36210 52877 73710 101488 143155 226488

  - title: Table 4.5
    text: Antipodes of the n-cube, with faults of links.
    grids:
      - heading: n
        where: {study: cube containers, case: "Q{row} {column}", components: *links}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7, T8]
        rows:
          3: 111111 277778 611111
          4: 62500 145833 270833 520833
          5: 40000 90000 156667 256667 456667
          6: 27778 61111 102778 158333 241667 408333
          7: 20408 44218 72789 108503 156122 227551 370408
          8: 15625 33482 54315 79315 110565 152232 214732 339732
          9: 12346 26235 42108 60626 82848 110626 147663 203219 314330

  - title: Table 4.6
    text: Antipodes of the n-star, with faults of nodes and links.
    grids:
      - heading: n
        where: {study: star containers, case: "S{row} {column}", components: *both}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7]
        rows:
          3: 21739 65217
          4: 9804 24510 53922
          5: 4464 10417 19345 37202
          6: 2985 6716 11692 19154 34080
          7: 1873 4120 6929 10674 16292 27528
          8: 1429 3095 5095 7595 10929 15929 25929
          9: 1025 2196 3562 5201 7250 9982 14081 22278

  - title: Table 4.7
    text: Antipodes of the n-cube, with faults of nodes and links.
    grids:
      - heading: n
        where: {study: cube containers, case: "Q{row} {column}", components: *both}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7, T8]
        rows:
          3: 14493 36232 79710
          4: 7353 17157 31863 61275
          5: 4444 10000 17407 28519 50741
          6: 2976 6548 11012 16964 25893 43750
          7: 2132 4620 7605 11336 16311 23774 38699
          8: 1603 3434 5571 8135 11340 15614 22024 34844
          9: 1248 2653 4258 6131 8378 11187 14932 20550 31786
