title: Kim
text: >
  *Subsystem reliability measurement of (n,k)-star graph*, which bears no date. Fixing one position of the labels
  parts the graph into n subgraphs. Ti is the mean time in hours until more than i of them hold a faulty node.

sections:
  - title: Table I
    text: The (7,k)-star graphs, whose nodes fail at 1e-5 per hour. The table rounds to tens.
    grids:
      - heading: k
        where: {study: seven, topology.k: "{row}", case: "{column}", measure: mttf, step: 10}
        columns: [T0, T1, T2, T3, T4, T5, T6]
        rows:
          3: 480 1030 1700 2530 3640 5130 8640
          4: 120 260 420 630 910 1330 2160
          5: 40 90 140 210 300 440 720
          6: 20 40 70 110 150 220 360
        notes:
          - {rows: [3], columns: [T5], cause: misprint, why: Two digits are swapped.}

  - title: Table II
    text: >
      Formulas for the ways in which four subgraphs can meet. They hold no figures, and are garbled in the scan. netsim
      counts the intersections itself for the lower bound of Table IV.
    remark: formulas, with no figures

  - title: Table III
    text: The (n,n−1)-star graphs. Nodes fail at 0.001321 per hour for n = 6, at 1.3e-7 for 10, and otherwise at 1e-5.
    grids:
      - heading: n
        where: {study: partitions, case: "S{row} {column}"}
        columns: [T0, T1, T2, T3, T4, T5, T6, T7, T8, T9]
        rows:
          6: 2 4 6 9 13 20
          7: 20 44 72 107 154 224 363
          8: 3 6 10 14 19 26 36 56
          10: 3 6 9 13 17 22 28 36 47 69
        notes:
          - cause: rounding
            why: >
              The paper's program rounds each step from one column to the next up to a whole hour, and the excess adds
              up. Rounding netsim's steps in the same way gives every printed figure.

  - title: Table IV
    text: >
      The probability that one of the 48 subgraphs of the (8,7)-star graph is free of faults, with nodes that fail at 1e-5
      per hour. The bounds stop inclusion and exclusion after three terms and after four.
    grids:
      - heading: Hours
        where: {study: subgraph bounds, time: "{row}"}
        columns:
          Upper bound: {method: upper_bound}
          Approximation: {method: approximation}
          Lower bound: {method: lower_bound, formula: four terms of inclusion and exclusion (Kim 2)}
          True value: {}
        rows:
          60: 3.796842193 0.908527457 -13.5008056
          80: 0.641482294 0.576459313 0.077238976
          100: 0.249884061 0.267835532 0.231277697
          120: 0.102223132 0.107329844 0.101603535
          140: 0.039559117 0.040558962 0.0395383
          160: 0.01481774 0.014992799 0.014817034
          180: 0.005468087 0.005497309 0.005468063
          200: 0.002004911 0.002009672 0.00200491
          220: 7.33E-04 7.34E-04 7.33E-04
          240: 2.68E-04 2.68E-04 2.68E-04
        notes:
          - rows: [60, 80, 100, 120, 140, 160, 180, 200]
            columns: [Upper bound]
            cause: error
            why: >
              Equation 3 counts the disjoint pairs within a partition k times, but there are only k − 1 partitions. That
              takes too much away, and is the whole difference from 80 h on. At 60 h netsim also clips the bound to 1.
          - rows: [60, 80, 100, 120, 140, 160, 180, 200]
            columns: [Lower bound]
            cause: error
            why: >
              Equation 2 has the same slip, and its fourth term, from Table II, is larger than a direct count of the
              intersections gives. At 60 h netsim clips the bound to 0.
