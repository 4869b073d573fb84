rowband: 1
about: A build-up of eight seconds, in which a high-pass pulses ever faster and higher
mask:
  shape: highpass
  cutoff: [100, 1500]
  slope: 12
  q: 2
  phase: minimum
motion:
  # t is in seconds.
  formula: "mod(t, 8)/8 * (0.7 + 0.3*sin(2*pi * 0.5*mod(t, 8)^2))"
gain: -2.5
