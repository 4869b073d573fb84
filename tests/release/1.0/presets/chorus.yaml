rowband: 1
about: A second voice that drifts in time and tune
form: comb
mask:
  shape: delay
  time: [14 ms, 22 ms]
motion:
  lfo: random             # smooth, and never the same twice
  rate: 0.9
  seed: 7
  spread: 0.5
mix: 0.5
gain: 2
