# Yildiz, Johnson and Roehrig, Table 2: Tuzun's 36 instances.
command: grid
title: Tuzun's instances
problem: lrp
instances: tuzun/*
published: table-2.csv
algorithms: [paper]
seeds: 3

quick:
  title: Generated instances
  instances: {generate: {customers: 30, depots: 5}, count: 3}
  published: null
  seeds: 2
