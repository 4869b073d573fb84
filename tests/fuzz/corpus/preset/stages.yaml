stages:
- &s {mask: {matrix: plain.csv, edge: wrap, interpolation: cubic}, motion: {lfo: sine, rate: 2 Hz}}
- *s
stages.1.motion.position=0.5form=combstages.0.mask.matrix=[1, 2]mix=