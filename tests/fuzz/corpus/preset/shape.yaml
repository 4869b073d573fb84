mask: {shape: lowpass, cutoff: [30, 60]}
motion: {formula: "sin(t)", range: [0, 1]}
