name: Pairs of inner switches that cut a 16x16 SEN+
description: Blake (1987), equation 5.14. The 24 inner switches make 276 pairs, which are equally likely here.

topology: {type: sen+, size: 16}
random_faults: {count: 2, kinds: ["switch/[2-4]/*"]}
criterion: full_access

measures: [unreliability]
run: {replications: 100000}
