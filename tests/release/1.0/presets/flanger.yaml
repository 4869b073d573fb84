rowband: 1
about: A jet-plane flanger
form: comb
mask:
  shape: delay
  time: 0.0005 * 10^p     # a formula in the position: from 0.5 to 5 ms
motion:
  lfo: triangle
  rate: 0.15
mix: 0.5                  # equal parts of dry and delayed sound make the deepest notches
gain: 3
