rowband: 1
about: Softens the s and sh of a voice, by turning the treble down while they last
mask:
  shape: highshelf
  cutoff: 3500
  gain: [0, -12]          # flat at position 0
  phase: minimum
motion:
  follow:
    band: [3.7 kHz, 24 kHz]  # it listens only to the treble
    attack: 1 ms
    release: 30 ms
    floor: -29 dB
    ceiling: -15 dB
