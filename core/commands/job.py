"""What a command gets from a door while it runs, and what it gives back."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, TypeVar

from ..files.formats import Formats
from ..files.write import Content
from ..ground.progress import Progress
from ..ground.remarks import Remarked
from ..tables.layer import Record
from .declarations.option import Command
from .reporter import Reporter

Value = TypeVar("Value")


class Door(Formats, Protocol):
    """What QGIS and the command line each supply in their own way."""

    model_folders: list[Path]

    @property
    def settings_folder(self) -> Path:
        """Where what is remembered between runs is kept."""

    def run_each(
        self,
        function: Callable[..., Value],
        tasks: Sequence[object],
        processes: int | None,
        check_cancelled: Callable[[], None],
    ) -> Iterator[Value | None]:
        """`function(task, door, reporter)` for each task, in order; None for a task that crashed its process."""


@dataclass(frozen=True)
class Job:
    command: Command
    door: Door
    reporter: Reporter = field(default_factory=Reporter)
    # Kept for the run record.
    warnings: list[str] = field(default_factory=list)
    inputs: list[Record] = field(default_factory=list)

    def say(self, message: str) -> None:
        self.reporter.say(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
            self.reporter.warn(message)

    def log(self, remarked: Remarked[Value]) -> Value:
        """A step's result, once its remarks are in the log."""
        self.tell(remarked.remarks)
        return remarked.value

    def tell(self, remarks: Iterable[tuple[str, bool]]) -> None:
        for text, is_warning in remarks:
            (self.warn if is_warning else self.say)(text)

    def stage(self, start: float, end: float) -> Progress:
        """For a step that spans this part of the run."""
        self.reporter.progress(start)
        return lambda done: self.reporter.progress(start + (end - start) * done)


@dataclass(frozen=True)
class Outcome:
    # By output option.
    outputs: Mapping[str, Content | None] = field(default_factory=dict)
    numbers: Mapping[str, object] = field(default_factory=dict)
    # The lines that end the log.
    summary: Sequence[str] = ()
    nothing_estimated: bool = False
    some_failed: bool = False
    # A part of the work was refused while the rest went on.
    incomplete: bool = False
    # Files that no option names, by their destination.
    extra_files: Mapping[str, Content] = field(default_factory=dict)
    # For a door that shows more than the log: a check's `Overview`, or an explanation's blocks.
    details: object = None
    when_written: Callable[[], None] = lambda: None
