rowband: 1
about: A door to a hall opens and shuts; what went in rings on (compare door-comb)
form: conv                # the mask is chosen as each sample goes in
mask:
  impulses: [data/hall.wav, data/room.wav]
  normalize: true
motion:
  points: [[0, 0], [1, 0], [1.02, 1], [1.98, 1], [2, 0]]
  loop: true
mix: 0.6
tail: true
