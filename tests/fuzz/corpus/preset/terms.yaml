mask: {terms: [{mask: [1, 2], gain: &g [0, 1]}, {mask: [3], gain: *g}], rate: 300}
motion: {points: points.csv, loop: true}
