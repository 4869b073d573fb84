rowband: 1
about: Walks from a small room into a hall, and back
mask:
  impulses: [data/room.wav, data/hall.wav]  # any lengths and rates; put your own here
  normalize: true         # the same energy in each
  predelay: 10 ms
motion:
  lfo: sine
  rate: 0.1
mix: 0.4
gain: 1
tail: true                # a render keeps the last echoes
