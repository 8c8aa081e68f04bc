"""The largest instances that Skerry accepts."""

from problems.errors import InputError

MAX_STOPS = 100_000
"""For a problem that computes the distances of a large instance from its coordinates."""
MAX_MATRIX_STOPS = 10_000
"""For whatever holds the distance between every two places. Such a matrix takes 800 MB."""
MAX_DEPOTS = 1_000


def refuse_large_matrix(where: str, stops: int) -> None:
    """Raise `InputError` if an instance with so many stops cannot give a matrix."""
    if stops > MAX_MATRIX_STOPS:
        raise InputError(
            f"{where}: there are {stops:,} stops, and the limit with a matrix is "
            f"{MAX_MATRIX_STOPS:,}. Give coordinates without a matrix, or split the region."
        )


def refuse_large_instance(name: str, stops: int, algorithm: str) -> None:
    """Raise `InputError` if an algorithm that compares every two stops cannot take so many."""
    if stops > MAX_MATRIX_STOPS:
        raise InputError(
            f"{name} has {stops:,} stops, and the limit of the algorithm {algorithm} is "
            f"{MAX_MATRIX_STOPS:,}. Use the algorithm memetic, or split the region.",
            key=("algorithm",),
        )
