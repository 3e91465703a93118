"""How a door hears of a run's course. The plugin loads it at start, so it needs no pandas."""

from collections.abc import Callable


class Reporter:
    """Hears of a run's course. This one keeps quiet; each door has its own."""

    def say(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        pass

    def opened(self, role: str, columns: list[str]) -> None:
        """An input has been opened. `role` is its option's name."""

    def progress(self, fraction: float) -> None:
        """Raises Cancelled if the user has stopped the run."""


class SilentReporter(Reporter):
    """For a run within a run: silent, but it can be cancelled."""

    def __init__(self, check_cancelled: Callable[[], None]) -> None:
        self._check_cancelled = check_cancelled

    def progress(self, fraction: float) -> None:
        self._check_cancelled()
