# Koch, Henke and Wäscher (2016), Table 2: the optima with continuous compartment sizes, and with
# sizes in steps of 100. Only these three of the paper's 27 classes are public.
command: grid
title: Continuous and stepped compartments
problem: mcvrp
instances:
  - {group: "level 1, continuous", path: henke2015/10_3_3_1_*}
  - {group: "level 2, continuous", path: henke2015/10_3_3_2_*}
  - {group: "level 3, continuous", path: henke2015/10_3_3_3_*}
  - group: level 1, steps
    path: henke2015/10_3_3_1_*
    options: &steps {compartment_unit: 100}
  - group: level 2, steps
    path: henke2015/10_3_3_2_*
    options: *steps
  - group: level 3, steps
    path: henke2015/10_3_3_3_*
    options: *steps
algorithms: [exact]
seeds: 1

quick:
  instances:
    - {group: continuous, generate: &small {customers: 7, compartments: 3}, count: 2}
    - {group: steps, generate: *small, count: 2, options: *steps}
