rowband: 1
about: A wah pedal, rocked twice a second
mask:
  shape: lowpass
  cutoff: [400, 2200]
  slope: 12               # dB an octave
  q: 4                    # the gain at the cutoff: a 12 dB resonance
  phase: minimum          # no latency, for playing live
motion:
  lfo: sine
  rate: 2
gain: -4.5
