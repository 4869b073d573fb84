rowband: 1
about: Flies over your head from front to back, and back again (wear headphones)
mask:
  sofa: default           # libmysofa's KEMAR dummy head, or the path of any SOFA file
motion:
  azimuth: {lfo: saw, rate: 0.1}                    # out on your left, and back on your right
  elevation: {lfo: sine, rate: 0.2, range: [0, 80]} # degrees above the ears
gain: -3
