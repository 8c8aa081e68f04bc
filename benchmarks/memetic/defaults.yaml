# The study behind the defaults of memetic, on every third X instance by size.
command: tune
title: Defaults of memetic
problem: mcvrp
instances:
  [x/X-n101-k25, x/X-n139-k10, x/X-n176-k26, x/X-n214-k11, x/X-n270-k35,
   x/X-n327-k20, x/X-n459-k26, x/X-n641-k35, x/X-n819-k171, x/X-n979-k58]
vary:
  temperature: {low: 0.3, high: 3, log: true}
  effort: {low: 0.4, high: 2.5, log: true}
  removals: 5..14
  string_length: 6..20
  exchanges: 0..10
  assembly: 0..1
islands: 2
generations: 700
trials: 24
repeats: 1
finalists: 2
final_repeats: 3
