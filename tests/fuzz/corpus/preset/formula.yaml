mask: {response: "f < 50 && f > 20 ? -3*abs(sin(f^0.5)) : clamp(log10(1 + f), 0, max(1, 1e-1))", taps: 16}
