# Rybičková et al. (2019), Figs. 8 to 11: the distribution of 10,000 results, the best of ten runs,
# and the progress within a run. This takes two or three core-hours.
command: grid
title: The distribution of results
problem: continuous-lrp
instance: tuzun/111112
best_known: 1467.68  # the best known cost with the file's candidate depots, as in the paper
published: 1535      # the paper's mean cost
algorithms: [paper]
generations: 30000
seeds: 10000

quick:
  instance: ../continuous-lrp.dat
  best_known: null
  published: null
  generations: 500
  seeds: 100
