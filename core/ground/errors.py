"""Problems that stop a run. A problem with one stand is a note instead."""

from collections.abc import Sequence

from .language import tr


class StandCarbonError(Exception):
    """The run is refused; the message names the cause and the remedy."""

    # What the refused step had found by then, for the log: each a text, and whether it is a warning.
    remarks: tuple[tuple[str, bool], ...] = ()


class InputError(StandCarbonError):
    """A file, column or option cannot be used."""

    def __init__(self, message: str, answers: Sequence[str] = ()) -> None:
        """`answers` are the values that the option which it names could take, where only the file can tell."""
        super().__init__(message)
        self.answers = list(answers)


class ModelError(StandCarbonError):
    """A model file or formula is wrong."""


class OutputError(StandCarbonError):
    """A result cannot be written. Any earlier one is left whole."""


class Cancelled(StandCarbonError):
    """The user stopped the run."""


def not_found(path: object) -> InputError:
    return InputError(tr("{file} was not found. Check the path.", file=str(path)))


def wrong_value(key: str, expected: object) -> InputError:
    return InputError(tr("{key} is wrong. Expected: {expected}.", key=key, expected=expected))


def number_between(low: float, high: float) -> str:
    return tr("a number from {low} to {high}", low=low, high=high)
