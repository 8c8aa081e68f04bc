# Koch, Henke and Wäscher (2016), Table 5: instances with 50 customers. The paper has one six-hour
# run per instance. This makes five runs of 2,000,000 children each.
command: grid
title: Large instances
problem: mcvrp
instances: henke2015/50_*
published: {50_3_3_1_(01): 1150.61, 50_3_3_2_(01): 1154.71, 50_3_3_3_(01): 1091.80}
algorithms: [paper]
parameters: {patience: 0}
generations: 2000000
seeds: 5

quick:
  instances: {generate: {customers: 50, compartments: 3}}
  published: null
  generations: 20000
  seeds: 2
