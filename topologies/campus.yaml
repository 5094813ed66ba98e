name: A made-up campus ring with a spur, in netsim's own format
nodes:
  - {name: Library, x: 0, y: 1}
  - {name: Physics, x: 1, y: 2}
  - {name: Data centre, x: 2, y: 1}
  - {name: Halls, x: 1, y: 0}
  - {name: Observatory, x: 2.5, y: 2.5}
links:
  - [Library, Physics]
  - [Physics, Data centre]
  - [Data centre, Halls]
  - [Halls, Library]
  - {from: Physics, to: Observatory, length: 4.5}
