rowband: 1
about: A robot voice, from the bands f_0, f_1 and f_2 alone
# With no motion, the mask repeats every 512 samples, which is 94 Hz at 48 kHz. f_0 lets the voice
# through, f_1 shakes its bass once in that time, and f_2 its treble twice. Compare --bands 0 and 1.
mask:
  bands: data/three-bands.csv
gain: -2
