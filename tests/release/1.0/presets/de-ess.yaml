rowband: 1
about: Softens the s and sh of a voice, by turning the treble down while they last
# A follower hears its own stage's input. So the first stage makes sibilants the loudest thing,
# and the last undoes it.
stages:
  - mask: {shape: lowshelf, cutoff: 3000, gain: -24, phase: minimum}
  - mask:
      shape: highshelf
      cutoff: 3500
      gain: [0, -12]      # flat at position 0
      phase: minimum
    motion:
      follow: {attack: 1 ms, release: 30 ms, floor: -31 dB, ceiling: -18 dB}
  - mask: {shape: lowshelf, cutoff: 3000, gain: 24, phase: minimum}
