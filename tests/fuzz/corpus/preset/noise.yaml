mask: {response: "6*sin(1e9*p*p+f)", taps: 16}
motion: {control: 0.5}
