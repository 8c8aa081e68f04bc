# Yildiz, Johnson and Roehrig, section 4.3 and Fig. 4: the front of cost and unserved customers.
command: grid
title: The trade-off curve
problem: hdm-lrp
instance: tuzun/122112
algorithms:
  - {name: as published, algorithm: paper, parameters: {route_crossover: 0}}
  - {name: all operators, algorithm: paper}
seeds: 5

quick:
  instance: ../hdm-lrp.json
  generations: 100
  seeds: 2
