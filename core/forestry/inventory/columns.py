"""Chooses the column of each variable. It never guesses between two."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ground.errors import InputError
from ...ground.fields import FIELDS
from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import VARIABLES
from ...tables.columns import find_column
from ...tables.headers import STRONG, Match, recognise, stated_unit, unknown_unit
from ...tables.layer import Layer, Record
from ...tables.numbers import read_numbers
from ...tables.short_names import full_names

# Labels are not worth a refusal: where several columns could be one, none is taken.
_LABELS = ("id", "farm", "clone")
# In kg/m³. Any lower is no wood, and any higher is trees per hectare.
_WOOD, _HEAVIEST_USUAL = (150, 1_300), 900


class Column(NamedTuple):
    name: str
    unit: str = ""
    # Its name in the result, where that had to differ.
    kept_as: str = ""


def recorded_mapping(layer: Layer) -> Record:
    return dict((layer.record or {}).get("mapping") or {})


def choose_columns(layer: Layer, variables: Sequence[str], named: Mapping[str, str]) -> Remarked[dict[str, Column]]:
    """`named` is the user's own choice; an empty name there switches the variable off."""
    # A name that a shapefile has cut may have lost its unit, or look like another variable's.
    headers = {name: name for name in layer.table.columns} | full_names(layer)
    chosen = _named_columns(layer, headers, named) | _recorded_columns(layer, headers, variables, named)
    # A column named in the other table of a join may still have its namesake here only if it is a key.
    decided = {*chosen, *(variable for variable in named if variable not in _LABELS or not named[variable])}
    taken = {column.name for column in chosen.values()}
    if layer.is_result:
        taken |= set(FIELDS) - set(VARIABLES)
    with Remarks() as remarks:
        free = {name: header for name, header in headers.items() if name not in taken}
        candidates = _candidates(free, variables, decided, remarks)
        _place_two_faced(layer, candidates, decided, remarks)
        for variable, found in candidates.items():
            if variable not in decided and found and (best := _best(layer, variable, found, remarks)):
                chosen[variable] = best
    return remarks.on({name: chosen[name] for name in VARIABLES if name in chosen})


def _named_columns(layer: Layer, headers: Mapping[str, str], named: Mapping[str, str]) -> dict[str, Column]:
    return {
        variable: Column(column, stated_unit(headers[column], variable))
        for variable, name in named.items()
        if name and (column := find_column(layer, name))
    }


def _recorded_columns(
    layer: Layer, headers: Mapping[str, str], variables: Sequence[str], named: Mapping[str, str]
) -> dict[str, Column]:
    """A result is read as its own run read it: after a join it may hold two columns for one variable."""
    by_header = {header: name for name, header in headers.items()}
    found = {}
    for variable, entry in recorded_mapping(layer).get("columns", {}).items():
        column = by_header.get(entry.get("kept_as") or entry["column"])
        if column and variable in variables and variable not in named:
            found[variable] = Column(column, entry["unit"])
    return found


def _candidates(
    headers: Mapping[str, str], variables: Sequence[str], decided: set[str], remarks: Remarks
) -> dict[str, list[tuple[Match, str]]]:
    """By variable, the columns whose names suggest it."""
    candidates: dict[str, list[tuple[Match, str]]] = {}
    for name, header in headers.items():
        matches = [match for match in recognise(header) if match.variable in variables]
        if matches:
            match = min(matches, key=lambda match: (match.rank, variables.index(match.variable)))
            candidates.setdefault(match.variable, []).append((match, name))
        elif (variable := unknown_unit(header) or "") in variables and variable not in decided:
            message = tr(
                "The column '{column}' is not used: its brackets hold no known unit. If it is in {unit}, name it with "
                "--field {variable}=COLUMN.",
                column=name,
                unit=tr(VARIABLES[variable].unit) or "-",
                variable=variable,
            )
            remarks.warn(message)
    return candidates


def _place_two_faced(
    layer: Layer, candidates: dict[str, list[tuple[Match, str]]], decided: set[str], remarks: Remarks
) -> None:
    for match, name in [pair for pair in candidates.get("density", []) if pair[0].two_faced]:
        numbers = read_numbers(layer.table[name])
        numbers.decide_marks(lambda values: values > 0.1, None)
        values = numbers.values[numbers.values > 0]
        # The variable's own name is the wood's where the trees are counted already, or have no sizes to count them by.
        known = {*candidates, *decided}
        counted = name == "density" and ("n" in known or not known & {"dap", "dg", "cap"})
        doubtful = (
            any(len(rows) == len(values) for rows in numbers.either.values()) and len(values) and values.max() < 2
        )
        if not doubtful and len(values) and (values.max() < 1.4 or (counted and values.max() <= _HEAVIEST_USUAL)):
            continue
        candidates["density"].remove((match, name))
        if not doubtful and len(values) and np.mean((values > _WOOD[1]) | (values < _WOOD[0])) >= 0.1:
            candidates.setdefault("n", []).append((match._replace(variable="n"), name))
        elif len(values) and not {"n", "density"} <= decided:
            message = tr(
                "The column '{column}' is not used: it could be trees/ha or wood density. Name it with "
                "--field n=COLUMN or --field density=COLUMN.",
                column=name,
            )
            remarks.warn(message)


def _best(layer: Layer, variable: str, found: list[tuple[Match, str]], remarks: Remarks) -> Column | None:
    filled = [pair for pair in found if layer.table[pair[1]].notna().any()] or found[:1]
    rank = min(match.rank for match, _ in filled)
    (match, name), *rivals = [pair for pair in filled if pair[0].rank == rank]
    rivals = [
        (m, other) for m, other in rivals if m.unit != match.unit or not layer.table[other].equals(layer.table[name])
    ]
    if not rivals:
        if passed := [other for m, other in filled if m.rank > rank and variable not in _LABELS]:
            remarks.say(
                tr("'{column}' is taken as {variable}, not: {others}.", column=name, variable=variable, others=passed)
            )
        return Column(name, match.unit)
    message = tr(
        "{file}: the columns {columns} could each be {variable}. Name one with --field {variable}=COLUMN.",
        file=layer.name,
        columns=[f"'{name}'", *(f"'{other}'" for _, other in rivals)],
        variable=variable,
    )
    if variable in _LABELS or (rank != STRONG and VARIABLES[variable].kind == "date"):
        remarks.warn(message)
        return None
    raise InputError(message)
