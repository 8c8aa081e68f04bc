# Rybičková et al. (2019), Tab. I: the best of ten runs on Tuzun's set. The table omits 111222.
command: grid
title: The best of ten runs
problem: continuous-lrp
instances: tuzun/*
published: table-1.csv
algorithms: [paper]
generations: 30000
seeds: 10

quick:
  instances: {generate: {customers: 40}, count: 3}
  published: null
  generations: 500
  seeds: 3
