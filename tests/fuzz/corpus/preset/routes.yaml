mask: {impulses: [column.csv, column.csv], layout: channels, origin: peak, rate: 200, trim: true,
  routes: [[1, 1, 1], [2, 2, 1]]}
