# Rybičková et al. (2019), Fig. 7: a million runs that vary the four probabilities.
# This takes hundreds of core-hours. Try --dry-run first, and see docs/guides/papers.md.
command: tune
title: A million runs over four probabilities
problem: continuous-lrp
instance: tuzun/111112
best_known: 1467.68  # the best known cost with the file's candidate depots, as in the paper
algorithm: paper
vary: [route_crossover, route_mutation, depot_crossover, depot_mutation]
sampler: random
try_defaults: false  # the defaults are the paper's result, so the survey must not know them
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
