rowband: 1
about: A low-pass whose cutoff and resonance each have their own LFO
mask:
  shape: lowpass
  cutoff: [500, 3000]
  q: [0.7, 3]
  slope: 12
  phase: minimum
motion:                   # each list is an axis, and can have its own motion
  cutoff: {lfo: sine, rate: 1.5}
  q: {lfo: triangle, rate: 0.2}
gain: -2
