"""The genetic algorithm of Yildiz, Johnson and Roehrig."""
