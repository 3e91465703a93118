"""Chooses the column of each variable. It never guesses between two."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.fields import FIELDS
from ...ground.language import tr
from ...ground.variables import VARIABLES
from ...tables.columns import find_column
from ...tables.headers import STRONG, Match, recognise, stated_unit, unknown_unit
from ...tables.layer import Layer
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


def recorded_mapping(layer: Layer) -> dict[str, Any]:
    return dict((layer.record or {}).get("mapping") or {})


def choose_columns(job: Job, layer: Layer, variables: Sequence[str], named: Mapping[str, str]) -> dict[str, Column]:
    """`named` is the user's own choice; an empty name there switches the variable off."""
    # A name that a shapefile has cut may have lost its unit, or look like another variable's.
    full = {name: name for name in layer.table.columns} | full_names(layer)
    held = {long: name for name, long in full.items()}
    chosen = {
        variable: Column(column, stated_unit(full[column], variable))
        for variable, name in named.items()
        if name and (column := find_column(layer, name))
    }
    # A result is read as its own run read it: after a join it may hold two columns for one variable.
    for variable, entry in recorded_mapping(layer).get("columns", {}).items():
        if (
            variable in variables
            and variable not in named
            and (column := held.get(entry.get("kept_as") or entry["column"]))
        ):
            chosen[variable] = Column(column, entry["unit"])
    # A column named in the other table of a join may still have its namesake here only if it is a key.
    settled = {*chosen, *(variable for variable in named if variable not in _LABELS or not named[variable])}
    taken = {column.name for column in chosen.values()} | (set(FIELDS) - set(VARIABLES) if layer.is_result else set())
    candidates: dict[str, list[tuple[Match, str]]] = {}
    for name in layer.table.columns:
        if name in taken:
            continue
        matches = [match for match in recognise(full[name]) if match.variable in variables]
        if matches:
            match = min(matches, key=lambda match: (match.rank, variables.index(match.variable)))
            candidates.setdefault(match.variable, []).append((match, name))
        elif (variable := unknown_unit(full[name]) or "") in variables and variable not in settled:
            message = tr(
                "The column '{column}' is not used: its brackets hold no known unit. If it is in {unit}, name it with "
                "--field {variable}=COLUMN.",
                column=name,
                unit=tr(VARIABLES[variable].unit) or "-",
                variable=variable,
            )
            job.warn(message)
    _place_two_faced(job, layer, candidates, settled)
    for variable, found in candidates.items():
        if variable not in settled and found and (best := _best(job, layer, variable, found)):
            chosen[variable] = best
    return {name: chosen[name] for name in VARIABLES if name in chosen}


def _place_two_faced(job: Job, layer: Layer, candidates: dict[str, list[tuple[Match, str]]], settled: set[str]) -> None:
    for match, name in [pair for pair in candidates.get("density", []) if pair[0].two_faced]:
        numbers = read_numbers(layer.table[name])
        numbers.decide_marks(lambda values: values > 0.1, None)
        values = numbers.values[numbers.values > 0]
        # The variable's own name is the wood's where the trees are counted already, or have no sizes to count them by.
        known = {*candidates, *settled}
        counted = name == "density" and ("n" in known or not known & {"dap", "dg", "cap"})
        doubtful = (
            any(len(rows) == len(values) for rows in numbers.either.values()) and len(values) and values.max() < 2
        )
        if not doubtful and len(values) and (values.max() < 1.4 or (counted and values.max() <= _HEAVIEST_USUAL)):
            continue
        candidates["density"].remove((match, name))
        if not doubtful and len(values) and np.mean((values > _WOOD[1]) | (values < _WOOD[0])) >= 0.1:
            candidates.setdefault("n", []).append((match._replace(variable="n"), name))
        elif len(values) and not {"n", "density"} <= settled:
            message = tr(
                "The column '{column}' is not used: it could be trees/ha or wood density. Name it with "
                "--field n=COLUMN or --field density=COLUMN.",
                column=name,
            )
            job.warn(message)


def _best(job: Job, layer: Layer, variable: str, found: list[tuple[Match, str]]) -> Column | None:
    filled = [pair for pair in found if layer.table[pair[1]].notna().any()] or found[:1]
    rank = min(match.rank for match, _ in filled)
    (match, name), *rivals = [pair for pair in filled if pair[0].rank == rank]
    rivals = [
        (m, other) for m, other in rivals if m.unit != match.unit or not layer.table[other].equals(layer.table[name])
    ]
    if not rivals:
        if passed := [other for m, other in filled if m.rank > rank and variable not in _LABELS]:
            job.say(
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
        job.warn(message)
        return None
    raise InputError(message)
