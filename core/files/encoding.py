"""Text as Windows programs save it."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from ..ground.errors import InputError
from ..ground.language import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# No Portuguese or Spanish word has four accented letters in a row; text in another code page has little else.
_FOREIGN = re.compile(rb"[\x80-\xff]{4,}")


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
    return "utf-8" if broken <= accented else "cp1252"


def read_text(path: Path, say: Callable[[str], None] = lambda message: None) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error.strerror) from None
    encoding = guess_encoding(data)
    if encoding == "cp1252":
        if any(len(set(run)) > 2 for run in _FOREIGN.findall(data)):
            raise InputError(tr("{file} is neither UTF-8 nor Windows-1252. Save it as UTF-8.", file=path.name))
        say(tr("{file} is not UTF-8, so it is read as Windows-1252.", file=path.name))
    if not encoding.startswith("utf-8"):
        return data.decode(encoding, "replace")
    # A stray byte in UTF-8 was pasted from a Windows file.
    text = data.decode(encoding, "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def unreadable(path: Path, cause: object) -> InputError:
    return InputError(
        tr(
            "{file} cannot be read: {cause}. Check that it is whole and of the type its name says, or export it again.",
            file=path.name,
            cause=str(cause).rstrip("."),
        )
    )
