# The commands behind each study. Where only bounds are within reach, a low --effort gives up early on the exact value.

sen:
  - solve scenarios/papers/blake_sen.yaml --bounds --effort 0.01
  - solve scenarios/papers/blake_sen.yaml --set 'sweep.topology.size=[32]'
  - run scenarios/papers/blake_sen.yaml
asen:
  - solve scenarios/papers/blake_asen.yaml --bounds --effort 0.01
  - solve scenarios/papers/blake_asen.yaml --set 'sweep.topology.size=[16, 32]'
  - run scenarios/papers/blake_asen.yaml
asen repair:
  - solve scenarios/papers/blake_asen_repair.yaml --bounds --effort 0.01
  - run scenarios/papers/blake_asen_repair.yaml
fatal pairs:
  - solve scenarios/papers/blake_fatal_pairs.yaml
  - run scenarios/papers/blake_fatal_pairs.yaml
damage:
  - solve scenarios/papers/blake_damage.yaml
  - run scenarios/papers/blake_damage.yaml
floors:
  - solve scenarios/min_bandwidth.yaml
  - run scenarios/min_bandwidth.yaml
states:
  - solve scenarios/papers/blake_states.yaml
  - run scenarios/papers/blake_states.yaml
machines:
  - solve scenarios/cmmp.yaml --set 'measures=[mttf, bandwidth, gates]' --set times=0
  - run scenarios/cmmp.yaml --set 'measures=[mttf, bandwidth, gates]' --set times=0
bottlenecks:
  - solve scenarios/bottlenecks.yaml
  - run scenarios/bottlenecks.yaml --replications 40000
rounded rates:
  - solve scenarios/papers/blake_rounded_rates.yaml
sizes:
  - solve scenarios/papers/wu_sizes.yaml
star containers:
  - solve scenarios/papers/wu_star_containers.yaml
  - run scenarios/papers/wu_star_containers.yaml
cube containers:
  - solve scenarios/papers/wu_cube_containers.yaml
  - run scenarios/papers/wu_cube_containers.yaml
narrow containers:
  - solve scenarios/papers/wu_narrow_containers.yaml
  - run scenarios/papers/wu_narrow_containers.yaml
seven:
  - solve scenarios/papers/kim_seven.yaml
  - run scenarios/papers/kim_seven.yaml
partitions:
  - solve scenarios/papers/kim_partitions.yaml
  - run scenarios/papers/kim_partitions.yaml
subgraph bounds:
  - solve scenarios/papers/kim_bounds.yaml --bounds
  - run scenarios/papers/kim_bounds.yaml
trees:
  - solve scenarios/papers/kozlowska_trees.yaml
  - run scenarios/papers/kozlowska_trees.yaml
rivals:
  - solve scenarios/papers/blake_rivals.yaml --bounds --effort 0.01
  - run scenarios/papers/blake_rivals.yaml
faulty bandwidth:
  - solve scenarios/papers/blake_faulty_bandwidth.yaml --effort 0.1
  - run scenarios/papers/blake_faulty_bandwidth.yaml
lifetime work:
  - solve scenarios/lifetime_work.yaml --bounds --effort 0.01 --set 'measures=[mttf, work_to_failure]' --set times=null
  - run scenarios/lifetime_work.yaml --set 'measures=[mttf, work_to_failure]' --set times=null --replications 300
distance:
  - solve scenarios/distance_reliability.yaml --bounds --effort 0.1
  - run scenarios/distance_reliability.yaml
substars:
  - solve scenarios/substars.yaml --bounds --effort 0.1
  - run scenarios/substars.yaml
on chip:
  - solve scenarios/papers/kim_on_chip.yaml --effort 0.1
  - run scenarios/papers/kim_on_chip.yaml
  - run scenarios/papers/kim_on_chip_latency.yaml
