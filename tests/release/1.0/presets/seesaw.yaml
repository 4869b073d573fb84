rowband: 1
about: Tips the tone from dark to bright and back, opposite ways in the two ears
mask:
  shape: tilt
  cutoff: 700             # the pivot, where the gain stays 0 dB
  slope: [-3, 3]          # dB an octave
motion:
  lfo: sine
  rate: 0.5
  spread: 0.5
  range: [0.1, 0.9]       # use only this part of the mask
gain: -2
