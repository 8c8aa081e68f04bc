"""One module for each command. `experiments` exports their functions."""
