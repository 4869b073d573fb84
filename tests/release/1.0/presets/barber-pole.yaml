rowband: 1
about: Ripples that seem to climb for ever
mask:
  # The gain in dB at f Hz and position p: one ripple an octave, which p moves up by an octave.
  response: 9 * cos(2*pi * (log2(f + 150) - p)) * f^2 / (f^2 + 200^2)
  phase: minimum
motion:
  lfo: saw                # position 1 is the same as position 0, so the jump is not heard
  rate: 0.3
gain: -4
