rowband: 1
about: A slow low-pass sweep
mask:
  shape: lowpass
  cutoff: [300, 6000]     # Hz, at position 0 and at position 1
  slope: 18               # dB an octave
motion:
  lfo: sine
  rate: 0.2               # Hz; try --set motion.rate=2
