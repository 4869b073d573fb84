rowband: 1
mask: {matrix: [[0.25]]}
