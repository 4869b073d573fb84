rowband: 1
about: Circles your head once in eight seconds (wear headphones)
mask:
  sofa: default           # libmysofa's KEMAR dummy head, or the path of any SOFA file
  elevation: 0            # degrees above the ears
motion:
  lfo: saw                # 0 is ahead, 0.25 left, 0.5 behind and 0.75 right
  rate: 0.125
gain: -3
