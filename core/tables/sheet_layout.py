"""What a workbook says of a sheet beside its cells. Rows are counted from 1, and columns from 0."""

from collections.abc import Collection, Sequence
from typing import NamedTuple


class Merged(NamedTuple):
    """Its limits are inside it."""

    top: int
    bottom: int
    left: int
    right: int


class SheetLayout(NamedTuple):
    merged: Sequence[Merged] = ()
    hidden_rows: Collection[int] = ()
