rowband: 1
about: Example 4.6 of Zizler's paper, an 8 x 8 mask from three bands (loud and harsh; for checking)
# The input 1, -2, 3, 1, 1, 0, -2, 1 gives
# -3.7641, 5.5371, -7.1501, 3.3048, -1.3143, -11.7871, -3.2714, -13.7264.
boundary: cyclic          # block by block, as in the paper
mask:
  bands:
    - [1, 2+i, 3-i, i, 2, -i, 3+i, 2-i]
    - [2+3i, 1, 2, -i, i, 3, -1-i, -1]
    - [-i, i, 1, 4, -i, 2+i, 2+i, -1]
