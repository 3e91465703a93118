"""The code page that a shapefile declares, in the many spellings of the programs that write one."""

import codecs
import re

from .encoding import guess_encoding

# What GDAL understands. At anything else it leaves the text undecoded, and says nothing.
_PLAIN = re.compile(rb"(CP)?(437|8[56]\d|874|9[345]\d|125[0-8])|ISO-8859-\d+|8859-?\d+|WINDOWS-125[0-8]")
_ISO = re.compile(r"8859\D?(\d+)")
# Language drivers that writers put in a .dbf by default, whatever the text's encoding.
_VAGUE_DRIVERS = (0x00, 0x03, 0x57)
_DRIVERS = {0x01: 437, 0x02: 850, 0x14: 850, 0x24: 860, 0x25: 850, 0x37: 850, 0x58: 1252, 0x59: 1252, 0xC8: 1250}


def gdal_understands(cpg: bytes | None, driver: int) -> bool:
    """`cpg` is None where there is no such file; `driver` is the language driver of the .dbf."""
    if cpg is None:
        return driver not in _VAGUE_DRIVERS
    return bool(_PLAIN.fullmatch(cpg.rstrip(b"\r\n")))


def declared_encoding(cpg: bytes, driver: int) -> str | None:
    """None if nothing names a code page, as with `System`, which was the writer's own."""
    text = cpg.decode(guess_encoding(cpg), "ignore").strip("\0 \t\r\n").upper()
    if "UTF" in text or "65001" in text:
        return "UTF-8"
    if iso := _ISO.search(text):
        return _known(f"ISO-8859-{iso[1]}")
    if number := re.search(r"(?<!\d)\d{3,4}(?!\d)", text):
        return _known(f"CP{number[0]}")
    if named := _known(text):
        # Left to the text itself: a file that claims ASCII may still have accents.
        return None if codecs.lookup(named).name == "ascii" else named
    if driver in _DRIVERS:
        return f"CP{_DRIVERS[driver]}"
    return "CP850" if text == "OEM" else None


def _known(name: str) -> str | None:
    # On Windows these two are the reader's own code pages, which need not be the writer's.
    if name in ("ANSI", "OEM"):
        return None
    try:
        codecs.lookup(name)
    except (LookupError, ValueError):
        return None
    return name
