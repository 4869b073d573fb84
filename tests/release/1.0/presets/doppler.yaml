rowband: 1
about: A source that drives past at up to 68 km/h, turns, and comes back
form: comb
mask:
  shape: delay
  # The road is 36 m long and 6 m away, and sound travels at 343 m/s.
  time: (sqrt(6^2 + (36*(p - 0.5))^2) - 6) / 343 + 0.001
  gain: 20*log10(6 / sqrt(6^2 + (36*(p - 0.5))^2))
motion:
  lfo: sine
  rate: 0.167
gain: 4
