# Yildiz, Johnson and Roehrig, Table 3: six of Barreto's instances.
command: grid
title: Barreto's instances
problem: lrp
instances:
  # Not comparable: the paper's 851.7 is for a vehicle capacity of 140, but this file has 160.
  - {path: barreto/Christ75}
  - {path: barreto/Das88, published: 375.7}
  - {path: barreto/Christ100, published: 868.2}
  - {path: barreto/Or117, published: 12071.9}
  - {path: barreto/Min134, published: 6040.5}
  - {path: barreto/Das150, published: 44011.3}
algorithms: [paper]
seeds: 5

quick:
  title: A generated instance
  instances: ../lrp.dat
  generations: 50
  seeds: 2
