"""Standard output and error, which may be missing, closed, or in a code page that has no "CO₂"."""

import codecs
import io
import os
import sys
import unicodedata
from typing import Any

_SPELLED = {"→": "->", "×": "x", "≥": ">=", "≤": "<=", "−": "-", "–": "-", "±": "+/-", "·": "*"}


def prepare_streams() -> None:
    codecs.register_error("standcarbon", _spell)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None or getattr(stream, "closed", False):
            _silence(name)
        elif hasattr(stream, "reconfigure"):
            # Windows gives a file or a pipe its old code page. Only an encoding that the user asked for is kept.
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="standcarbon")


def show(message: str, name: str) -> None:
    """To stdout or stderr. A reader that has left, as `head` does, must not stop the run before it writes."""
    try:
        print(message, file=getattr(sys, name), flush=True)
    except (OSError, ValueError):
        _silence(name)


def _silence(name: str) -> None:
    setattr(sys, name, io.StringIO())


def _spell(error: Any) -> tuple[str, int]:
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SPELLED.get(character) or plain or "?", error.start + 1
