"""Comparing names that people type in many ways."""

import math
import re
import unicodedata

YES = {"true", "t", "1", "sim", "s", "si", "x", "yes", "y", "verdadeiro", "verdadero", "v"}
NO = {"false", "f", "0", "nao", "n", "no", "falso"}


def fold(text: str) -> str:
    """Lower case, without accents or repeated spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def words(text: object) -> list[str]:
    """The folded words and numbers, without punctuation."""
    return re.findall(r"[^\W_]+", fold(str(text).replace("º", " ").replace("×", " x ")))


def phrase(text: object) -> str:
    """Its plain words with one space between them, for a pattern to match."""
    return " ".join(words(text))


def squash(text: object) -> str:
    return "".join(words(text))


def free_name(name: str, taken: set[str], suffix: str) -> str:
    """A new column name of at most ten characters, as shapefiles need. `taken` is in lower case."""
    count = 1
    while True:
        ending = suffix if count == 1 else f"{suffix}{count}"
        candidate = name[: 10 - len(ending)].rstrip("_") + ending
        if candidate.lower() not in taken:
            return candidate
        count += 1


def as_number(value: object) -> float | None:
    """A typed number, with a decimal point or comma; None for any other text."""
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
