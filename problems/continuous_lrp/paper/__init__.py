"""The genetic algorithm of Rybičková et al. (2019)."""
