# Koch, Henke and Wäscher (2016), Tables 3 and 4: the gap of the genetic algorithm with its default
# budget, and with ten times that budget. Only these three of the paper's 27 classes are public.
command: grid
title: The error of the GA
problem: mcvrp
instances:
  - {group: level 1, path: henke2015/10_3_3_1_*}
  - {group: level 2, path: henke2015/10_3_3_2_*}
  - {group: level 3, path: henke2015/10_3_3_3_*}
algorithms:
  - {name: Table 3, algorithm: paper}
  - {name: Table 4, algorithm: paper, generations: 100000, parameters: {patience: 50000}}
  - exact
seeds: 5

quick:
  instances:
    - {group: 3 products, generate: {customers: 7, products: 3, compartments: 2}, count: 2}
    - {group: 6 products, generate: {customers: 7, products: 6, compartments: 6}, count: 2}
  seeds: 2
