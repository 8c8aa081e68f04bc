"""Compiling kernels with Numba, and the building blocks that only kernels need."""
