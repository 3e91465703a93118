"""Text as Windows programs save it."""

import codecs
from pathlib import Path

from ..errors import InputError
from ..language import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    # A fixed-width field may be cut inside a character, so a few bad bytes do not rule out UTF-8.
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    accented = len(text) - len(text.encode("ascii", "ignore")) - broken
    return "utf-8" if broken <= accented / 10 else "cp1252"


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error.strerror) from None
    return data.decode(guess_encoding(data), "replace")


def unreadable(path: Path, cause: object) -> InputError:
    return InputError(
        tr(
            "{file} cannot be read: {cause}. Check that it is whole and of the type its name says, or export it again.",
            file=path.name,
            cause=str(cause).rstrip("."),
        )
    )
