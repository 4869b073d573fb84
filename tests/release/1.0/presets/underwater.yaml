rowband: 1
about: Muffled and wavering, as if heard from the bottom of a pool
stages:
  - mask:
      shape: lowpass
      cutoff: [350, 900]
      q: [1, 2.5]         # any parameter can move
      phase: minimum
    motion:
      lfo: random
      rate: 1.5
      seed: 3
  - form: comb
    mask:
      shape: delay
      time: [1 ms, 5 ms]
    motion:
      lfo: sine
      rate: 1.1
      spread: 0.3
gain: -1
