"""A run's messages and progress bar in a terminal."""

import sys
from typing import Any

from ..core.commands.reporter import Reporter
from ..core.ground.language import tr
from .streams import show


class Terminal(Reporter):
    def __init__(self) -> None:
        self._bar: Any = None
        if sys.stderr.isatty():
            from tqdm import tqdm

            # The delay keeps the bar off short runs.
            self._bar = tqdm(total=100, delay=0.5, leave=False, bar_format="{percentage:3.0f}% |{bar}| {elapsed}")

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *details: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def say(self, message: str) -> None:
        self._print(message, "stdout")

    def warn(self, message: str) -> None:
        self._print(tr("Warning: {message}", message=message), "stderr")

    def progress(self, fraction: float) -> None:
        if self._bar is not None:
            self._bar.update(max(100 * fraction - self._bar.n, 0))

    def _print(self, message: str, stream: str) -> None:
        if self._bar is not None:
            self._bar.clear()
        show(message, stream)
