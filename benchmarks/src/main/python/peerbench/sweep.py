"""Finds the least effort at which an approximate search meets a recall target."""

from collections.abc import Callable

# The bisection stops this close, where timing noise takes over.
PRECISION = 1.06


def least_effort(meets: Callable[[int], bool], least: int, start: int, most: int) -> int | None:
    """The least effort from `least` to `most` that meets the target, searched outwards from `start`."""
    failing, passing = least - 1, min(max(start, least), most)
    while not meets(passing):
        if passing == most:
            return None
        failing, passing = passing, min(2 * passing, most)
    while passing > max(failing + 1, failing * PRECISION):
        middle = (failing + passing) // 2
        if meets(middle):
            passing = middle
        else:
            failing = middle
    return passing
