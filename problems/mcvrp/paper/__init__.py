"""The genetic algorithm of Koch, Henke and Wäscher (2016)."""
