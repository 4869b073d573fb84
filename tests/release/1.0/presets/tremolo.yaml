rowband: 1
about: An amplifier's tremolo, from the smallest mask there is
mask:
  matrix: [[1, 0.25]]     # one tap and two columns: just a gain that moves
motion:
  lfo: sine
  rate: 5
gain: 2
