name: A made-up indirect network in which every processor and memory has two ports
processors: 3
stages: [2]    # the switches in each stage
memories: 2
links:
  - [processor/0, switch/1/0]
  - [processor/0, switch/1/1]
  - [processor/1, switch/1/0]
  - [processor/1, switch/1/1]
  - [processor/2, switch/1/0]
  - [processor/2, switch/1/1]
  - [switch/1/0, memory/0]
  - [switch/1/0, memory/1]
  - [switch/1/1, memory/0]
  - [switch/1/1, memory/1]
