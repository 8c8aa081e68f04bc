# Yildiz, Johnson and Roehrig, Table 3: six of Barreto's instances.
command: grid
title: Barreto's instances
problem: lrp
instances:
  # The paper's 851.7 is for a vehicle capacity of 140, where this file has 160.
  - {path: "${SKERRY_BENCHMARKS}/lrp/barreto/coordChrist75.dat"}
  - {path: "${SKERRY_BENCHMARKS}/lrp/barreto/coordDas88.dat", published: 375.7}
  - {path: "${SKERRY_BENCHMARKS}/lrp/barreto/coordChrist100.dat", published: 868.2}
  - {path: "${SKERRY_BENCHMARKS}/lrp/barreto/coordOr117.dat", published: 12071.9}
  - {path: "${SKERRY_BENCHMARKS}/lrp/barreto/coordMin134.dat", published: 6040.5}
  - {path: "${SKERRY_BENCHMARKS}/lrp/barreto/coordDas150.dat", published: 44011.3}
algorithms: [paper]
seeds: 5

quick:
  title: A generated instance
  instances: ../lrp.dat
  generations: 50
  seeds: 2
