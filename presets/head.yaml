rowband: 1
about: Places a sound round your head, as in head:azimuth=30,elevation=20 (wear headphones)
mask:
  sofa: default           # libmysofa's KEMAR dummy head, or the path of any SOFA file
motion:
  azimuth: {control: 30}  # degrees: 0 is ahead, 90 left and 180 behind
  elevation: {control: 0} # 90 is straight up
gain: -3
