rowband: 1
about: A wah that opens as you play louder
mask:
  shape: lowpass
  cutoff: [350, 2500]
  slope: 12
  q: 4
  phase: minimum
motion:
  follow:                 # the position is the input's level
    attack: 8 ms
    release: 120 ms
    floor: -45 dB         # closed at this level
    ceiling: -12 dB       # and open at this one
gain: -5
