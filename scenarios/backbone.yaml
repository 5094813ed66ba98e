name: Availability of a backbone whose cables differ
description: >
  The network is a spreadsheet. A cable is cut at a rate that grows with its length,
  and each has its own time to mend.

topology: {type: file, path: ../topologies/backbone.csv}
components:
  link:
    lifetime: {type: exponential, rate: {column: Length km, unit: 0.003/y}}
    repair: {type: exponential, mean: {column: Hours to mend, unit: h}}

compare:
  all sites: {criterion: full_access}
  coast to coast: {criterion: {type: terminals, nodes: [node/Westport, node/Easthaven]}}

measures: [interval_availability, outages, links]
times: [10 y]
run: {replications: 200000}
