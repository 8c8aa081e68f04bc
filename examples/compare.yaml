# Compares Skerry's own algorithm, memetic, with the paper's algorithm at two time limits.
command: grid
title: memetic against paper
problem: lrp
instances:
  - lrp.dat
  - {generate: {customers: 60}, count: 5}
algorithms: [paper, memetic]
vary:
  time_limit: [0.2, 1]
seeds: 3

quick:
  vary:
    generations: [5, 20]
  seeds: 2
