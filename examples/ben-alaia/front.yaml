# Ben Alaïa, Harbaoui Dridi, Bouchriha and Borne: the Pareto front of distance, tardiness and
# vehicles. Their instance cannot be rebuilt, so this uses their three depots with lc101.
command: grid
title: The front from three depots
problem: md-pdptw
instance: lilim100/lc101
options: {depots: ../md-pdptw-depots.csv}
algorithms: [paper]
vary:
  crossover: [uniform, one-point]
seeds: 50

quick:
  instance: ../md-pdptw.txt
  generations: 50
  seeds: 3
