"""The genetic algorithm of Yildiz, Johnson and Roehrig, as they apply it to meal delivery."""
