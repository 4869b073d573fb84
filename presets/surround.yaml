rowband: 1
about: Plays 7.1, 5.1 or stereo from speakers round you; takes a head tracker (wear headphones)
stages:
  - mask:
      sofa: default       # libmysofa's KEMAR dummy head
      speakers: 7.1       # in WAV order; the LFE goes to the centre
    motion:
      yaw: {control: 0}   # degrees that your head is turned to the left
  # That head's ear canals ring at 2.5 kHz, and its loudspeaker had little bass. This evens them out,
  # so remove it if you use another head.
  - mask:
      response: 11 + 12/(1 + (f/80)^4) - 11.5/(1 + (1300/max(f, 1))^2.5) - 11*exp(-3.3*log2(max(f, 1)/2450)^2)
      phase: minimum
gain: -5
