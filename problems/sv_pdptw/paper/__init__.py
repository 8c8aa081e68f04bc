"""The genetic algorithm of Jih, Chen and Hsu."""
