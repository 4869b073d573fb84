rowband: 1
about: Starts down a telephone line, and opens out to the full sound
stages:                   # run in series
  - mask:
      shape: highpass
      cutoff: [300, 60]
      slope: 12
      phase: minimum
    motion:
      points: [[2, 0], [5, 1]]  # (seconds, position); in a render, try 25% and 75%
  - mask:
      shape: lowpass
      cutoff: [3400, 20000]
      slope: 48
      phase: minimum
    motion:
      points: [[2, 0], [5, 1]]
gain: 1
