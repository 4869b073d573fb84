mask:
  bands: {0: [1, 2-i, 1, 2+i], 1: [i, 0, 1, 0], 3: [-i, 0, 1, 0]}
  origin: 1
