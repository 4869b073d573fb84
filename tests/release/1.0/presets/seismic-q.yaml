rowband: 1
about: Constant-Q attenuation, as in rock; the longer a wave travels, the more treble it loses
mask:
  shape: attenuation      # the gain is exp(-pi f time / q)
  q: 100
  time: [0, 40 ms]        # for a seismic trace, give its whole length here and below
motion:
  points: [[0, 0], [8, 1]]
gain: 1
