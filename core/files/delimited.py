"""CSV and TXT, whatever their delimiter and encoding."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from ..ground.errors import InputError
from ..ground.language import tr
from ..tables.header_rows import header_score
from .encoding import read_text, unreadable

_DELIMITERS = ";\t,|"
_SAMPLE_ROWS = 60


def read_delimited(path: Path, say: Callable[[str], None]) -> tuple[list[list[str]], str | None]:
    """The rows of cells, and the decimal mark that the delimiter suggests."""
    text = read_text(path, say).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise unreadable(path, tr("it is not a text file"))
    if stated := re.match(r'"?sep=(.)"?[^\r\n]*', text):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:200_000], candidate))
    reader = _reader(text, delimiter)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise unreadable(path, error) from None
    # An open quote swallows every row after it in silence.
    if text.count('"') % 2 and rows and rows[-1] and "\n" in rows[-1][-1].strip():
        raise InputError(
            tr("{file}, row {row}: a quotation mark is never closed. Remove it.", file=path.name, row=len(rows))
        )
    return rows, "." if delimiter == "," else None


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """Known headers first, since decimal commas also split every row evenly."""
    try:
        rows = list(islice(_reader(text, delimiter), _SAMPLE_ROWS))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return header_score(rows) if widths else 0, max(widths.values(), default=0)
