name: "E. Exact two-terminal reliability of a cube whose links work with a probability of 0.9"
topology: {type: hypercube, dimension: 4}
components:
  link: {up_probability: 0.9}
criterion: {type: terminals, nodes: [node/0000, node/1111]}
measures: [reliability]
