"""Ruin and recreate by string removal (Christiaens & Vanden Berghe 2020), with annealing."""
