rowband: 1
about: Turns music down under a voice, which is given with --side
mask:
  matrix: [[1, 0.2]]      # the gain at positions 0 and 1: down by 14 dB
motion:
  follow:
    input: side
    attack: 80 ms
    release: 250 ms
    floor: -50 dB         # the voice does nothing below this level
    ceiling: -32 dB       # and all that it can above this one
