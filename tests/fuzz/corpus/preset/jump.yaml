mask: {response: "p < 0.5 && f > 20 ? -3*abs(sin(f^0.5)) : clamp(log10(1 + f), 0, max(p, 1e-1))", taps: 16}
motion: {control: 0.5}
