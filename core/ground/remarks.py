"""What a step has to say of a whole table. It returns this with its result, and the command puts it in the log."""

from types import TracebackType
from typing import Generic, NamedTuple, TypeVar

from .errors import StandCarbonError

Value = TypeVar("Value")


class Remark(NamedTuple):
    text: str
    is_warning: bool


class Remarked(NamedTuple, Generic[Value]):
    value: Value
    remarks: tuple[Remark, ...]


class Remarks:
    """Collects a step's remarks. As a context manager it also hands them to a refusal, which they may explain."""

    def __init__(self) -> None:
        self.items: list[Remark] = []

    def say(self, text: str) -> None:
        self.items.append(Remark(text, False))

    def warn(self, text: str) -> None:
        self.items.append(Remark(text, True))

    def take(self, remarked: Remarked[Value]) -> Value:
        """The result of an inner step, whose remarks join these."""
        self.items += remarked.remarks
        return remarked.value

    def on(self, value: Value) -> Remarked[Value]:
        return Remarked(value, tuple(self.items))

    def __enter__(self) -> "Remarks":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if isinstance(error, StandCarbonError):
            error.remarks = (*self.items, *error.remarks)
