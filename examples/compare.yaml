# Is Skerry's own algorithm better than the paper's, and by how much at which budget?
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
