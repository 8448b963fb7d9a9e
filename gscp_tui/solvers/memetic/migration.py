"""When and where an island's best moves. None goes to the first, so what it breeds stays its own."""

_EVERY = 40
"""Generations between migrations. Fewer spread a good cover sooner, and make the islands alike."""


def destination(step: int, islands: int) -> int | None:
    """The island that gets the best of the one before it after this generation, if any."""
    return 1 + step // _EVERY % (islands - 1) if islands > 1 and step % _EVERY == 0 else None


def next_migrant(islands: int, number: int, step: int) -> int:
    """The first generation after this one at which the island is the destination."""
    if number == 0:
        return 2**62
    turn = step // _EVERY + 1
    return (turn + (number - 1 - turn) % (islands - 1)) * _EVERY
