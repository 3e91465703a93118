"""Finds a column by the name that a user gave."""

import difflib
from collections.abc import Mapping

from ..ground.errors import InputError
from ..ground.language import some, tr
from ..ground.text import squash
from .layer import Layer
from .short_names import full_names


def find_column(layer: Layer, name: str) -> str | None:
    """The column with this name, forgiving case and accents where that leaves one."""
    if name in layer.table.columns:
        return name
    # A header such as % has no letters to forgive.
    alike = [column for column in layer.table.columns if squash(column) == squash(name) != ""]
    alike = [short for short, full in full_names(layer).items() if full == name] or alike
    return alike[0] if len(alike) == 1 else None


def no_such_column(name: str, *layers: Layer) -> InputError:
    columns = [column for layer in layers for column in layer.table.columns]
    return InputError(
        tr(
            "{file} has no column '{name}'. Try: {names}.",
            file=" + ".join(layer.name for layer in layers),
            name=name,
            names=some(difflib.get_close_matches(name, columns, 3) or columns, 30),
        )
    )


def require_column(layer: Layer, name: str) -> str:
    if column := find_column(layer, name):
        return column
    raise no_such_column(name, layer)


def named_in(layer: Layer, named: Mapping[str, str]) -> dict[str, str]:
    """The user's choices that this layer can meet. An empty name, which switches a variable off, always can be."""
    return {variable: name for variable, name in named.items() if not name or find_column(layer, name)}
