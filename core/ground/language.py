"""Translation and number format. Loads on any Python that QGIS ships, so that it can say when that one is too old."""

from __future__ import annotations

import gettext
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import lru_cache
from pathlib import Path

from .option_names import with_option_names

LANGUAGES = ("en", "pt")
_FOLDER = Path(__file__).parents[2] / "i18n"
_default = "en"
# Per thread, because QGIS runs several algorithms at once.
_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def set_default_language(locale: str) -> None:
    """Follow a locale such as pt_BR or pt_PT; anything untranslated gets English."""
    global _default
    _default = locale[:2].lower() if locale[:2].lower() in LANGUAGES else "en"


def current_language() -> str:
    return _chosen.get() or _default


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    token = _chosen.set(language or current_language())
    try:
        yield
    finally:
        _chosen.reset(token)


@lru_cache(maxsize=len(LANGUAGES))
def _translations(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    with (_FOLDER / f"{language}.mo").open("rb") as file:
        return gettext.GNUTranslations(file)


def N_(message: str) -> str:
    """Mark a text that is declared now and translated when shown."""
    return message


def tr(message: str, /, **values: object) -> str:
    text = _translations(current_language()).gettext(message) if message else ""
    text = with_option_names(text, values)
    if not values:
        return text
    return text.format(**{name: _shown(value) for name, value in values.items()})


def number(value: float | None, decimals: int | None = None) -> str:
    """A number as the reader writes it; six significant digits unless told."""
    if value is None or not math.isfinite(value):
        return "–"
    if decimals is None:
        text = f"{value:,.6g}" if abs(value) < 1e5 else f"{value:,.0f}"
    else:
        text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.translate(str.maketrans(",.", ".,")) if current_language() == "pt" else text


def day(value: date) -> str:
    return value.strftime("%d/%m/%Y") if current_language() == "pt" else value.strftime("%Y-%m-%d")


def _shown(value: object) -> object:
    if isinstance(value, (int, float)):
        return number(value)
    if isinstance(value, (list, tuple)):
        return ", ".join(str(item) for item in value)
    return value


def some(items: list[str], most: int = 10) -> str:
    """The first few of a long list, for a message."""
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else tr("{items} and {count} more", items=shown, count=len(items) - most)
