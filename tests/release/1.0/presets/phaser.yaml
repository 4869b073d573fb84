rowband: 1
about: A six-stage phaser, wide in stereo
mask:
  shape: phaser
  cutoff: [400, 2000]     # the middle notch
  notches: 3
  feedback: 0.3           # sharpens the peaks between the notches
motion:
  lfo: sine
  rate: 0.4
  spread: 0.25            # each channel is a quarter of a cycle from the last
gain: 4
