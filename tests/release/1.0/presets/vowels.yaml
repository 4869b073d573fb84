rowband: 1
about: Makes any bright sound say a-e-i-o-u
mask:
  shape: vowel
  vowel: [a, e, i, o, u]  # a list is spread evenly over the position
motion:
  lfo: triangle
  rate: 0.25
