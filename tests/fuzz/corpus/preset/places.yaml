mask: {matrix: [[1, 2, 3, 4], [0, 1, 0, 1]], at: [[0, 0], [1, 0], [0, 1], [2, 2]], align: true}
motion: {path: walk.csv}
