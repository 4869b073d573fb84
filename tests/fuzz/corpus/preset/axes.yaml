tempo: 90
mask: {shape: lowpass, cutoff: [30, 60], q: [0.7, 2]}
motion:
  cutoff: {lfo: sine, beats: 1/2}
  q: {follow: {input: side, band: [20 Hz, 80 Hz]}}
  mix: {points: [[0, 0], [50%, 1]]}
