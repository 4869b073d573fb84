rowband: 1
about: A resonant low-pass that you move yourself, with the arrow keys, OSC or a plug-in port
mask:
  shape: lowpass
  cutoff: [200, 12000]
  q: 1.5
  phase: minimum
motion:
  control: 0.6            # where it starts
  glide: 30 ms            # how smoothly it follows your hand
