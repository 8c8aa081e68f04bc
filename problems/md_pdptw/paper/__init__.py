"""The genetic algorithm of Ben Alaïa et al."""
