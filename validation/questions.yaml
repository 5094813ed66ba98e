title: Open questions
text: >
  These come from Blake (1987), section 9.2, and the closing sections of Wu (2007) and Kim. Kozłowska (2008) names none.
  No printed figure can confirm the answers. Where the solver reaches them, it checks the simulation.

sections:
  - title: How long do large SEN+ and ASEN networks last?
    text: >
      Blake asks for bounds that converge, and expects the SEN+ to stay close to its lower bound. It does not: the MTTF
      moves to about midway between the bounds. That of the ASEN moves towards its upper bound.
    grids:
      - heading: N =
        where: {study: sen, measure: mttf, case: SEN+, topology.size: "{column}"}
        columns: &sizes [8, 16, 32, 64, 128, 256, 512, 1024]
        rows: [SEN+]
      - heading: N =
        where: {study: asen, measure: mttf, case: ASEN, topology.size: "{column}"}
        columns: *sizes
        rows: [ASEN]

  - title: How do other fault-tolerant networks compare?
    text: >
      These are 64×64, and a part fails at a rate in proportion to its gates. Blake's formula for two copies writes a
      copy off at its first fault, and is the lower bound here. The gamma network gains nothing, as processor i has only
      one path to memory i, and every switch lies on such a path. Blake's further question, of the best mix of
      parts, is not answered: netsim compares the designs that it is given.
    grids:
      - heading: Network
        where: {study: rivals, case: "{row}"}
        columns: {MTTF: {measure: mttf}, Gates: {measure: gates}}
        rows: [SEN, SEN+, two extra stages, Benes, 2-SEN, gamma, ASEN]

  - title: What bandwidth does a network with several paths keep under faults?
    text: >
      The requests accepted per cycle by 64×64 networks, with so many dead switches at random. Every processor issues in
      every cycle.
    grids:
      - heading: Dead switches =
        where: {study: faulty bandwidth, case: "{row}", random_faults.count: "{column}"}
        columns: [0, 1, 4, 16]
        rows: [SEN, SEN+, ASEN]

  - title: What is the performability of networks beyond 8×8?
    text: >
      The work of a 64×64 network is its bandwidth, integrated up to the time when some processor loses some memory.
    grids:
      - heading: Network
        where: {study: lifetime work, case: "{row}"}
        columns: {MTTF: {measure: mttf}, Work: {measure: work_to_failure}}
        rows: [SEN, SEN+, ASEN]

  - title: What is the distance reliability from a node with several cycles?
    text: >
      Wu has only lower bounds on the probability that some shortest path survives. Here it is between the antipodes 13254 and
      12345 of the 5-star, and between those of the 6-cube, which are as far apart. The columns give the probability that a
      node works, and that a link does. The 6-cube, with far more shortest paths, is the more reliable.
    grids:
      - heading: Node, link =
        where: {study: distance, case: "{row}"}
        columns:
          0.68, 1: {components.node.up_probability: 0.68, components.link.up_probability: 1}
          0.68, 0.9: {components.node.up_probability: 0.68, components.link.up_probability: 0.9}
          0.91, 1: {components.node.up_probability: 0.91, components.link.up_probability: 1}
          0.91, 0.9: {components.node.up_probability: 0.91, components.link.up_probability: 0.9}
        rows: [5-star, 6-cube]

  - title: How reliable are substars with link faults, and smaller substars?
    text: >
      Wu leaves both open. The 6-star is up while it has a substar with no fault. Nodes fail at 1e-5 per hour, and links
      at 1e-6 where they fail at all.
    grids:
      - heading: Case
        where: {study: substars, case: "{row}", measure: reliability}
        columns:
          MTTF (h): {measure: mttf}
          Reliability at 1000 h: {time: 1000}
          At 2000 h: {time: 2000}
          At 5000 h: {time: 5000}
        rows: [fixed partition, any substar, links fail too, two sizes smaller]

  - title: Would an (n,k)-star graph serve on a chip?
    text: >
      Kim asks this. netsim knows nothing of layout or wire length, so it answers for the graphs alone. Each has 60 nodes
      with at most four links. The MTTF is until the nodes are parted, in mean lives of a link. Latency is in cycles,
      with no faults and a request from each node in one cycle of ten.
    grids:
      - heading: Network
        where: {study: on chip, case: "{row}"}
        columns: {Links: {measure: links}, MTTF: {measure: mttf}, Latency: {measure: latency}}
        rows: ["(5,3)-star", 6x10 mesh, 6x10 torus]
