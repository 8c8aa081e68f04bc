# Jih, Chen and Hsu: four crossovers at three rates, with 30 runs each. Their instances are lost, so
# this generates others. The exact method provides the optimum of each.
command: grid
title: Four crossovers at three rates
problem: sv-pdptw
instances:
  - {name: 10 requests, generate: {requests: 10}}
  - {name: 20 requests, generate: {requests: 20}}
  - {name: 30 requests, generate: {requests: 30}}
  - {name: 40 requests, generate: {requests: 40}}
  - {name: 50 requests, generate: {requests: 50}}
algorithms: [paper, exact]
vary:
  crossover: [ox, uox, mx1, mx2]
  crossover_rate: [0.45, 0.6, 0.75]
seeds: 30

quick:
  instances: {generate: {requests: 8}, count: 2}
  seeds: 3
