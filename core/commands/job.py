"""What a command gets from a door while it runs, and what it gives back."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from ..tables.layer import Crs, Layer

Options = dict[str, Any]


class Door(Protocol):
    """File formats and coordinate systems, which QGIS and the command line each supply in their own way."""

    model_folders: list[Path]

    def layers(self, path: str) -> dict[str, str | None]:
        """Each layer's name and geometry type."""

    def read(self, path: str, layer: str, encoding: str | None) -> "Layer": ...

    def sheets(self, path: Path) -> dict[str, list[list[Any]]]:
        """The raw cells of each sheet of a workbook."""

    def write(self, layer: "Layer", path: Path, name: str, progress: Callable[[float], None]) -> None: ...

    def crs(self, definition: str) -> "Crs | None": ...

    def run_each(
        self, function: Callable[..., Any], tasks: Sequence[Any], job: "Job", tick: Callable[[], None]
    ) -> Iterator[Any]:
        """`function(task, door, reporter)` for each task, in order. `tick` raises if the user has cancelled."""


class Reporter:
    """Hears of a run's course. This one keeps quiet; each door has its own."""

    def say(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        pass

    def progress(self, fraction: float) -> None:
        """Raises Cancelled if the user has stopped the run."""


class SilentReporter(Reporter):
    """For a run within a run: silent, but it can be cancelled."""

    def __init__(self, tick: Callable[[], None]) -> None:
        self._tick = tick

    def progress(self, fraction: float) -> None:
        self._tick()


@dataclass
class Job:
    command: str
    options: Options
    door: Door
    reporter: Reporter = field(default_factory=Reporter)
    # Kept for the run record.
    warnings: list[str] = field(default_factory=list)
    inputs: list[dict[str, Any]] = field(default_factory=list)

    def __getitem__(self, option: str) -> Any:
        return self.options.get(option)

    def say(self, message: str) -> None:
        self.reporter.say(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            self.reporter.warn(message)

    def stage(self, start: float, end: float) -> Callable[[float], None]:
        """A progress callback for a step that spans this part of the run."""
        self.reporter.progress(start)
        return lambda done: self.reporter.progress(start + (end - start) * done)


@dataclass
class Outcome:
    # By output option: a Layer, text, bytes, or for a folder a dict of these by file name.
    outputs: dict[str, Any] = field(default_factory=dict)
    # Files that no option names, by their destination.
    extra_files: dict[str, Any] = field(default_factory=dict, kw_only=True)
    when_written: Callable[[], None] = field(default=lambda: None, kw_only=True)
    numbers: dict[str, Any] = field(default_factory=dict)
    # The lines that end the log.
    summary: list[str] = field(default_factory=list)
    nothing_estimated: bool = False
    some_failed: bool = False
    # A part of the work was refused while the rest went on.
    incomplete: bool = False
