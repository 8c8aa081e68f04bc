# Rybičková et al. (2019), Fig. 7: a million runs over the four probabilities.
# This takes hundreds of core-hours: try --dry-run first, and see docs/guides/papers.md.
command: tune
title: A million runs over four probabilities
problem: continuous-lrp
instance: tuzun/111112
best_known: 1467.68  # with the file's own candidate depots, as in the paper
algorithm: paper
vary: [route_crossover, route_mutation, depot_crossover, depot_mutation]
sampler: random
try_defaults: false  # they are the paper's answer
trials: 10000
repeats: 100
generations: 30000

quick:
  title: A small survey of four probabilities
  instance: ../continuous-lrp.dat
  best_known: null
  trials: 100
  repeats: 2
  generations: 300
