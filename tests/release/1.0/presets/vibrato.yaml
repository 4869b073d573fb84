rowband: 1
about: A singer's vibrato, a third of a semitone each way
form: comb                # reads the past at a moving point, as a tape head would
mask:
  shape: delay
  time: [1 ms, 2.1 ms]    # the pitch falls while the delay grows, and rises while it shrinks
motion:
  lfo: sine
  rate: 5.5
