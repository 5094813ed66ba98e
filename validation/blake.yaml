title: Blake (1987)
text: >
  *Comparative analysis of multistage interconnection networks.* In chapter 5 a network is up while every processor
  reaches every memory, and times are in mean lives of a 2×2 switch. A ratio is to the SEN of the same size. The
  drawings are lost in the scan, so netsim's wirings follow the text.

sections:
  - title: Table 5.1
    text: The MTTF of the SEN and the SEN+.
    grids:
      - heading: N
        where: {study: sen, measure: mttf, topology.size: "{row}", case: SEN+}
        columns:
          SEN: {case: SEN}
          SEN+ lower: {method: lower_bound}
          SEN+: {}
          SEN+ upper: {method: upper_bound}
          Ratio, lower: {method: lower_bound, over: {case: SEN}}
          Ratio: {over: {case: SEN}}
          Ratio, upper: {method: upper_bound, over: {case: SEN}}
        rows:
          2: 1 0.50000 1/2 0.50000 0.5000 0.5000 0.5000
          4: 1/4 0.23333 7/30 0.23333 0.9333 0.9333 0.9333
          8: 1/12 0.10417 179/1680 0.11525 1.2500 1.2785 1.3830
          16: 1/32 0.04643 37630211/783029520 0.05830 1.4857 1.5378 1.8656
          32: 1/80 0.02083 - 0.02969 1.6667 - 2.3752
          64: 1/192 0.00942 - 0.01509 1.8095 - 2.8973
          128: 1/448 0.00430 - 0.00764 1.9250 - 3.4227
          256: 1/1024 0.00197 - 0.00386 2.0202 - 3.9480
          512: 1/2304 0.00091 - 0.00194 2.1000 - 4.4698
          1024: 1/5120 0.00042 - 0.00097 2.1678 - 4.9664
        notes:
          - rows: [16]
            columns: [SEN+, Ratio]
            cause: error
            why: >
              Equation 5.14, for the 16×16 SEN+, implies that 108 pairs of inner switches are fatal. Following both
              routes between each processor and memory finds fewer, as counted below, so the network lasts longer.
          - rows: [32, 64, 128, 512, 1024]
            columns: ["Ratio, upper"]
            cause: rounding
            why: The ratios of the upper bound are taken from the rounded MTTF.
      - heading: Network
        where: {study: fatal pairs, scale: 276}
        columns: [Fatal pairs of inner switches]
        rows: [16×16 SEN+]

  - title: Table 5.2
    text: The cost of the SEN and the SEN+ in 2×2 switches, of 8 gates each. Counts need no simulation.
    grids:
      - heading: N
        where: {study: sen, measure: gates, topology.size: "{row}"}
        columns:
          SEN: {case: SEN, scale: 1/8}
          SEN+: {case: SEN+, scale: 1/8}
          Ratio: {case: SEN+, over: {case: SEN}}
        rows:
          2: 1 2 2.0000
          4: 4 6 1.5000
          8: 12 16 1.3333
          16: 32 40 1.2500
          32: 80 96 1.2000
          64: 192 224 1.1667
          128: 448 512 1.1429
          256: 1024 1152 1.1250
          512: 2304 2560 1.1111
          1024: 5120 5632 1.1000

  - title: Table 5.3
    text: >
      Bounds on the MTTF of the SEN+ and the ASEN. The scan has exponents of N/6 in equations 5.34 and 5.39. A stage
      holds N/8 pairs of loops, and that exponent gives this table and Table 5.6.
    grids:
      - heading: N
        where: {study: sen, measure: mttf, topology.size: "{row}", case: SEN+}
        columns:
          SEN: {case: SEN}
          SEN+ lower: {method: lower_bound}
          SEN+ upper: {method: upper_bound}
          ASEN lower: {study: asen, case: ASEN, method: lower_bound}
          SEN+ ratio, lower: {method: lower_bound, over: {case: SEN}}
          SEN+ ratio, upper: {method: upper_bound, over: {case: SEN}}
          ASEN ratio, lower: {study: asen, case: ASEN, method: lower_bound, over: {study: sen, case: SEN}}
        rows:
          4: 0.25000 0.23333 0.23333 0.75000 0.9333 0.9333 3.0000
          8: 0.08333 0.10417 0.12450 0.18912 1.2500 1.4940 2.2690
          16: 0.03125 0.04643 0.06250 0.08527 1.4857 2.0000 2.7280
          32: 0.01250 0.02083 0.03125 0.04607 1.6667 2.5000 3.6860
          64: 0.00521 0.00942 0.01563 0.02712 1.8095 3.0010 5.2080
          128: 0.00223 0.00430 0.00781 0.01676 1.9250 3.4989 7.5078
          256: 0.00098 0.00197 0.00391 0.01067 2.0202 4.0038 10.9240
          512: 0.00043 0.00091 0.00195 0.00693 2.1000 4.4928 15.9591
          1024: 0.00020 0.00042 0.00098 0.00456 2.1678 5.0176 23.3473
        notes:
          - rows: [8, 16, 32, 64, 128, 256, 512, 1024]
            columns: [SEN+ upper, "SEN+ ratio, upper"]
            cause: error
            why: >
              The upper bound of the SEN+ is not that of Table 5.1, which is the one that equation 5.17 gives. From
              N = 16 on it is 1/N, the MTTF of the two outer stages alone: still a bound, but a weaker one.
          - rows: [8, 16, 32, 64]
            columns: ["ASEN ratio, lower"]
            cause: rounding
            why: Up to N = 64, the ASEN's ratios are rounded to three places and padded.

  - title: Table 5.4
    text: The cost of the three networks in 2×2 switches.
    grids:
      - heading: N
        where: {study: sen, measure: gates, topology.size: "{row}"}
        columns:
          SEN: {case: SEN, scale: 1/8}
          SEN+: {case: SEN+, scale: 1/8}
          ASEN: {study: asen, case: ASEN, scale: 1/8}
          SEN+ ratio: {case: SEN+, over: {case: SEN}}
          ASEN ratio: {study: asen, case: ASEN, over: {study: sen, case: SEN}}
        rows:
          4: 4 6 4 1.5000 1.0000
          8: 12 16 20 1.3333 1.6670
          16: 32 40 64 1.2500 2.0000
          32: 80 96 176 1.2000 2.2000
          64: 192 224 448 1.1667 2.3333
          128: 448 512 1088 1.1429 2.4286
          256: 1024 1152 2560 1.1250 2.5000
          512: 2304 2560 5888 1.1111 2.5556
          1024: 5120 5632 13312 1.1000 2.6000
        notes:
          - {rows: [8], columns: [ASEN ratio], cause: rounding, why: 20/12 is rounded to three places and padded.}

  - title: Table 5.5
    text: >
      The reliability of the 256×256 ASEN at time 0.01, with coverage c. Blake's lower bound for c < 1, equation 5.39,
      lets only the first fault in a pair of loops be uncovered. In netsim any fault can be, so it labels that formula
      an approximation. The model of repair is that of Table 5.6.
    grids:
      - heading: N
        where: {study: asen, measure: reliability, topology.size: 256}
        columns:
          c = 1, lower: {case: ASEN, method: lower_bound}
          c = 1: {case: ASEN}
          c = 1, upper: {case: ASEN, method: upper_bound}
          c = 0.95, lower: {case: uncovered, method: approximation}
          c = 0.95: {case: uncovered}
          c = 0.95, upper: {case: uncovered, method: upper_bound}
          Repair, lower: {study: asen repair, topology.size: null, case: N=256, method: lower_bound}
          Repair: {study: asen repair, topology.size: null, case: N=256}
        rows:
          256: 0.43 - 0.70 0.15 - 0.21 0.99
        notes:
          - columns: ["c = 1, lower"]
            cause: misprint
            why: Equation 5.34, which gives the MTTF in Tables 5.3 and 5.6, does not give the 0.43 printed here.

  - title: Table 5.6
    text: >
      Lower bounds on the MTTF of the ASEN. The figures "with repair" are those of a network whose loops and multiplexers
      are repaired almost at once, at the paper's rate of 500,000, and whose last stage is never repaired. The paper
      does not say so, but it is the last stage that sets them.
    grids:
      - heading: N
        where: {study: asen, measure: mttf, topology.size: "{row}"}
        columns:
          Repair, lower: {study: asen repair, topology.size: null, case: "N={row}", method: lower_bound}
          Repair: {study: asen repair, topology.size: null, case: "N={row}"}
          c = 1, lower: {case: ASEN, method: lower_bound}
          c = 1: {case: ASEN}
          c = 0.95, lower: {case: uncovered, method: approximation}
          c = 0.95: {case: uncovered}
        rows:
          8: 0.6111 - 0.1891 - 0.1781
          16: 0.3880 - 0.0853 - 0.0763
          32: 0.2538 - 0.0461 - 0.0381
          64: 0.1696 - 0.0271 - 0.0200
          128: 0.1152 - 0.0168 - 0.0106
          256: 0.0791 - 0.0107 - 0.0055
          512: 0.0547 - 0.0070 - 0.0028
          1024: 0.0381 - 0.0046 - 0.0013
      - text: >
          Equations 5.32 and 5.33, for the two smallest ASENs, have garbled signs in the scan. With the signs mended, the
          second is a product over the stages, as if they failed independently. Whether a fault is fatal depends on
          those in other stages, so it overstates the MTTF. These values are of the wiring itself.
        heading: N
        where: {study: asen, measure: mttf, topology.size: "{row}", case: ASEN, method: exact}
        columns: [MTTF]
        rows: [4, 8]

  - title: Table 7.1
    text: A survey of which measures of performability other authors can compute. There is nothing to reproduce.
    remark: a survey, with no figures

  - title: Table 7.2
    text: >
      The bandwidth of an 8×8 SEN with dead switches. The table does not say which switches make each case, so the
      scenario takes a choice in those stages that gives the figure. Equations 4.5 to 4.7 and 7.7 print the probability that an
      output is idle, (1 − p/2)², for the probability that it is busy. The table uses the right one, 1 − (1 − p/2)².
      It labels 2.719 "both in stage 2", but no two switches of stage 2 give that, and two of stage 1 do.
    remark: one label is misprinted
    grids:
      - heading: Dead switches
        where: {study: damage, case: "{row}"}
        columns: [Bandwidth]
        rows:
          no fault: "4.132"
          stage 1: "3.480"
          stage 2: "3.285"
          stage 3: "3.099"
          stages 1 and 2, case 1: "2.959"
          both in stage 1, case 2: "2.719"
          stages 2 and 3, case 1: "2.676"
          stages 1 and 3: "2.610"
          stages 1 and 2, case 2: "2.490"
          both in stage 1, case 1: "2.438"
          both in stage 2, case 2: "2.438"
          stages 2 and 3, case 2: "2.252"
          both in stage 2, case 1: "2.066"
          both in stage 3: "2.066"
          one in each stage, case 1: "2.350"
          one in each stage, case 2: "2.115"
          one in each stage, case 3: "2.089"
          one in each stage, case 4: "1.620"

  - title: Table 7.3
    text: An 8×8 SEN that is up while it keeps a share of its bandwidth. Switches fail at a rate of 0.1.
    grids:
      - heading: Share
        where: {criterion.fraction: "{row}"}
        columns:
          Least bandwidth: {study: damage, case: no fault, criterion.fraction: null, scale: "{row}"}
          States that are up: {study: states, scale: 4096}
          MTTF: {study: floors, measure: mttf}
        rows:
          1: 4.132 1 0.8333
          0.75: 3.099 13 1.7424
          0.7: 2.892 20 1.8636
          0.65: 2.686 25 1.9242
          0.6: 2.479 57 2.3864
        notes:
          - rows: [0.7]
            columns: [States that are up]
            cause: misprint
            why: The count at 70% is one short, though the MTTF beside it is that of the full count.
          - rows: [0.6]
            columns: [MTTF]
            cause: error
            why: >
              The states at 60% are counted right, but the mean times spent in them add up to more than the printed
              MTTF.

  - title: Table 8.1
    text: >
      Three machines that are up while K of 16 processors reach the same K memories. The MTTF is in hours. The rates are
      lost in the scan, so those of the scenario are inferred from this table and the next. The crossbar's figures thus
      check the model less than the others do.
    grids:
      - heading: Network
        where: {study: machines, case: "{row}", criterion.processors: 12}
        columns:
          Bandwidth: {measure: bandwidth}
          MTTF, K = 12: {measure: mttf}
          MTTF, K = 4: {measure: mttf, criterion.processors: 4}
          Gates: {measure: gates}
        rows:
          crossbar: 10.3 1322.3 3613.4 960
          multiplexed: 10.3 1537.9 6708.6 960
          omega: 8.4 1497.2 6575.5 384
        notes:
          - rows: [multiplexed, omega]
            columns: ["MTTF, K = 12", "MTTF, K = 4"]
            cause: rounding
            why: >
              netsim derives the rate of each switching part from its gates. The paper seems to round it first: 6.3e-6
              per hour for a multiplexer and 1.01e-5 for a 4×4 switch give the figures below. They match the Omega
              network's, and come close to the multiplexed crossbar's, whose exact rate is not known.
      - heading: Rounded rates
        where: {study: rounded rates, case: "{row}", measure: mttf}
        columns:
          MTTF, K = 12: {criterion.processors: 12}
          MTTF, K = 4: {criterion.processors: 4}
        rows: [multiplexed, omega]

  - title: Table 8.2
    text: The sensitivity of the MTTF to each rate, scaled by cost and multiplied by 100,000.
    grids:
      - heading: Network
        where: {study: bottlenecks, case: "{row}", measure: mttf_cost_scaled, scale: 100000}
        columns: &rates
          Processors, K = 12: {wrt: processor, criterion.processors: 12}
          Processors, K = 4: {wrt: processor, criterion.processors: 4}
          Memories, K = 12: {wrt: memory, criterion.processors: 12}
          Memories, K = 4: {wrt: memory, criterion.processors: 4}
          Network, K = 12: {wrt: [switch, "*multiplexer/*"], criterion.processors: 12}
          Network, K = 4: {wrt: [switch, "*multiplexer/*"], criterion.processors: 4}
        rows:
          crossbar: -21.3 -2.1 -1462.8 -2297.4 -4625.2 -39839.4
          multiplexed: -35.0 -20.1 -1974.0 -9069.5 -0.9 -3.6
          omega: -35.5 -34.8 -1863.7 -8655.7 -10.6 -39.7
        notes:
          - rows: [multiplexed, omega]
            cause: rounding
            why: >
              The rounded rates of Table 8.1 give the figures below. Again they match the Omega network's, and come
              close to the multiplexed crossbar's.
      - heading: Rounded rates
        where: {study: rounded rates, case: "{row}", measure: mttf_cost_scaled, scale: 100000}
        columns: *rates
        rows: [multiplexed, omega]
