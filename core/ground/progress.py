"""How a long step tells of its course."""

from collections.abc import Callable

# Takes the share that is done, from 0 to 1. It raises Cancelled if the user has stopped the run.
Progress = Callable[[float], None]


def no_progress(done: float) -> None:
    pass
