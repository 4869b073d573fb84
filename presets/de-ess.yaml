rowband: 1
about: Softens the sibilants of a voice, by turning the treble down as the level rises
mask:
  shape: highshelf
  cutoff: 5 kHz
  gain: [0, -12]          # flat at position 0
  phase: minimum
motion:
  follow: {attack: 1 ms, release: 40 ms, floor: -42 dB, ceiling: -20 dB}
