rowband: 1
about: A mask painted as a picture; draw your own in any image editor
mask:
  image: data/painted.png # position across, log frequency up; white passes and black stops
  frequencies: [100, 8000]  # of the bottom row and the top row
motion:
  lfo: triangle
  rate: 0.125
gain: 4
