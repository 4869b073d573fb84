rowband: 1
about: A test
form: comb
boundary: cyclic
mask:
	matrix: [[1, 2], [3, 4]]
mix: 50%
gain: -6 dB
tail: yes
