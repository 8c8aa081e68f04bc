"""The genetic algorithm around the local search: parents, offspring and survival."""
