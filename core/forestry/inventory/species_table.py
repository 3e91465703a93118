"""The user's table of clone codes and names, each with its species or model."""

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.text import squash
from ...tables.headers import variable_of
from ...tables.layer import Layer
from ...tables.texts import read_texts
from ..catalogue.library import Catalogue


def read_species_table(layer: Layer, catalogue: Catalogue) -> dict[str, str]:
    if len(layer.table.columns) < 2:
        raise InputError(tr("{file} needs two columns: a code, and its species or model.", file=layer.name))
    columns = _code_first(list(layer.table.columns[:3]))
    codes, *targets = (read_texts(layer.table[name]) for name in columns)
    # A third column may hold the model where the second has the species.
    names = [name.lower() for name in columns]
    if len(targets) == 2 and names[2].startswith("model"):
        targets[0] = np.where(pd.isna(targets[1]), targets[0], targets[1])
    first, second = columns[:2]
    # A table with no header has a pair in its place.
    headless = _names_a_target(catalogue, second)
    mapping: dict[str, str] = {first: second} if headless else {}
    for code, target in zip(codes, targets[0], strict=True):
        if code and target and mapping.setdefault(code, target) != target:
            raise InputError(tr("{file} gives '{code}' two meanings. Keep one.", file=layer.name, code=code))
    return mapping


def _code_first(columns: list[str]) -> list[str]:
    """The headers may show that the species comes first."""
    first, second = (variable_of(name, ()) for name in columns[:2])
    swapped = first != "clone" and (
        second in ("clone", "id") or (first == "species" and squash(columns[1]).startswith(("cod", "sigla")))
    )
    return [columns[1], columns[0], *columns[2:]] if swapped else columns


def _names_a_target(catalogue: Catalogue, text: str) -> bool:
    return bool(text in catalogue.models or catalogue.species.find(text) or catalogue.species.bare_genus(text))
