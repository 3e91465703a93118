"""Chooses the column of each variable. It never guesses between two."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.fields import FIELDS
from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import squash, words
from ...ground.variables import TREE_VARIABLES, VARIABLES
from ...tables.columns import find_column
from ...tables.headers import STRONG, WEAK, Match, recognise, stated_unit, unknown_unit, variable_of, without_prefixes
from ...tables.layer import Layer, Record
from ...tables.numbers import distinct_cells, read_numbers
from ...tables.short_names import full_names
from ...tables.texts import read_texts
from ..catalogue.vegetation import code_of, names_a_type, state_of
from .use_words import use_of

# Labels are not worth a refusal: where several columns could be one, none is taken.
_LABELS = ("id", "project", "farm", "clone", "use", "vegetation", "biome", "state")
_ANY_KEY, _LAST = ("id", "codigo", "cod", "code"), 9
# With a spreadsheet's count of days, from 1982 to 2036.
_DATE_OR_YEAR = re.compile(
    r"^(19|20)\d\d(\d{4})?$|^[34]\d{4}$|\w+[/. -]\w+[/. -].*\d\d|(\d\d?|[a-z]{3})/\d{2,4}$", re.IGNORECASE
)
_OF_USE = {"uso", "usos", "ocupacao", "landuse", "use"}
# Any other word may say that the use is a former or a planned one.
_OF_USE_NOW = _OF_USE | {
    *("de", "do", "da", "solo", "terra", "land", "atual", "tipo", "classe", "grupo", "subgrupo", "detalhe"),
    *("dcr", "desc", "descricao", "ds", "nome", "nm", "nom", "detail", "group", "class", "type", "name"),
}
# In kg/m³. Any lower is no wood, and any higher is trees per hectare.
_WOOD, _HEAVIEST_USUAL = (150, 1_300), 900
# What recognises a cell, and the share of the distinct cells that it must.
_PROOFS: dict[str, tuple[Callable[[str], object], float]] = {
    "use": (use_of, 0.3),
    "vegetation": (lambda text: code_of(text) or names_a_type(text), 0.5),
    "state": (state_of, 0.5),
    "cut": (re.compile(r"\d+[/. -]\w+[/. -].*\d\d").search, 0.5),
}


class Column(NamedTuple):
    name: str
    unit: str = ""
    # Its name in the result, where that had to differ.
    kept_as: str = ""


class Chosen(NamedTuple):
    columns: dict[str, Column]
    # By variable of a field sheet, the refusal that waits until the table is known to be one.
    doubts: dict[str, str]


def recorded_mapping(layer: Layer) -> Record:
    return dict((layer.record or {}).get("mapping") or {})


def choose_columns(layer: Layer, variables: Sequence[str], named: Mapping[str, str]) -> Remarked[Chosen]:
    """`named` is the user's own choice; an empty name there switches the variable off."""
    # A name that a shapefile has cut may have lost its unit, or look like another variable's.
    headers = {name: name for name in layer.table.columns} | full_names(layer)
    bare = without_prefixes(headers.values())
    chosen = _named_columns(layer, headers, named) | _recorded_columns(layer, headers, variables, named)
    # A column named in the other table of a join may still have its namesake here only if it is a key.
    decided = {*chosen, *(variable for variable in named if variable not in _LABELS or not named[variable])}
    # The age may be named as the visit, or the clone as the project, and is still what it was.
    taken = {column.name for variable, column in chosen.items() if variable not in ("visit", "project")}
    doubts: dict[str, str] = {}
    if layer.is_result:
        taken |= set(FIELDS) - set(VARIABLES)
    with Remarks() as remarks:
        free = {name: header for name, header in headers.items() if name not in taken}
        candidates = _candidates(free, bare, variables, decided, remarks)
        _place_planting(layer, candidates, variables)
        _place_two_faced(layer, candidates, decided, remarks)
        _prove_by_cells(layer, candidates, variables)
        if "use" in variables and not candidates["use"]:
            candidates["use"] = _other_uses(layer, free)
        for variable, found in candidates.items():
            if variable not in decided and found and (best := _best(layer, variable, found, doubts, remarks)):
                chosen[variable] = best
    if "id" in variables and "id" not in named and (name := _name_of_polygons(layer, chosen)):
        chosen["id"] = Column(name)
    if "id" in variables and "plot" not in variables and "id" not in {*chosen, *named}:
        plots = [name for name in free if variable_of(name, ()) == "plot"]
        chosen |= {"id": Column(plots[0])} if len(plots) == 1 else {}
    return remarks.on(Chosen({name: chosen[name] for name in VARIABLES if name in chosen}, doubts))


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
    headers: Mapping[str, str], bare: Mapping[str, str], variables: Sequence[str], decided: set[str], remarks: Remarks
) -> dict[str, list[tuple[Match, str]]]:
    """By variable, the columns whose names suggest it. `bare` has the names that bear a common prefix, without it."""
    candidates: dict[str, list[tuple[Match, str]]] = {}
    for name, header in headers.items():
        matches = [match for match in recognise(bare.get(header, header)) if match.variable in variables]
        if header in bare:
            # After every name that has no prefix.
            matches = [match._replace(rank=match.rank + WEAK + 1) for match in matches]
        if squash(bare.get(header, header)) in _ANY_KEY:
            # Any other name for a stand says more.
            matches = [match._replace(rank=_LAST) for match in matches]
        if matches:
            match = min(matches, key=lambda match: (match.rank, variables.index(match.variable)))
            candidates.setdefault(match.variable, []).append((match, name))
        elif (variable := unknown_unit(header) or "") in variables and variable not in (*decided, "tree", "visit"):
            message = tr(
                "The column '{column}' is not used: its brackets hold no known unit. If it is in {unit}, name it with "
                "--field {variable}=COLUMN.",
                column=name,
                unit=tr(VARIABLES[variable].unit) or tr("the usual form"),
                variable=variable,
            )
            remarks.warn(message)
    return candidates


def _place_planting(layer: Layer, candidates: dict[str, list[tuple[Match, str]]], variables: Sequence[str]) -> None:
    """`plantio` is a planting's date to some companies, and its code to others."""
    for match, name in list(candidates.get("planted", [])):
        if squash(name).endswith("plantio") and match.rank % 2 == WEAK and _holds_codes(layer.table[name]):
            candidates["planted"].remove((match, name))
            if "id" in variables:
                candidates.setdefault("id", []).append((match._replace(variable="id"), name))


def _prove_by_cells(layer: Layer, candidates: dict[str, list[tuple[Match, str]]], variables: Sequence[str]) -> None:
    """`classe`, `cobertura`, `corte` and `estado` are names of many things."""
    if "state" in variables:
        for match, name in [pair for pair in candidates.get("condition", []) if squash(pair[1]) == "estado"]:
            if _share_known(layer.table[name], state_of) > 0.5:
                candidates["condition"].remove((match, name))
                candidates.setdefault("state", []).append((match._replace(variable="state"), name))
    for variable, (knows, least) in _PROOFS.items():
        candidates[variable] = [
            (match, name)
            for match, name in candidates.get(variable, [])
            if (match.rank == STRONG and variable != "state") or _share_known(layer.table[name], knows) >= least
        ]


def _other_uses(layer: Layer, headers: Mapping[str, str]) -> list[tuple[Match, str]]:
    """Such as USO_SOLO_GRUPO and USO_SOLO_DETALHE. One that divides the classes of another takes its place."""
    uses = {
        name: read_texts(layer.table[name])
        for name, header in headers.items()
        if _OF_USE & set(words(header)) and _OF_USE_NOW.issuperset(words(header))
        if _share_known(layer.table[name], use_of) > 0.5
    }
    classes = {name: pd.factorize(texts)[0] for name, texts in uses.items()}
    finest = max(classes, key=lambda name: classes[name].max(), default="")
    return [
        (Match("use", WEAK), name)
        for name, own in classes.items()
        if name == finest or pd.Series(own).groupby(classes[finest]).nunique().max() > 1
    ]


def _share_known(column: pd.Series, knows: Callable[[str], object]) -> float:
    texts = [text for text in pd.unique(read_texts(column))[:200] if text]
    return sum(bool(knows(text)) for text in texts) / max(len(texts), 1)


def _holds_codes(column: pd.Series) -> bool:
    texts = [text for text in pd.unique(read_texts(column))[:200] if text]
    return 2 * sum(bool(_DATE_OR_YEAR.search(text)) for text in texts) < len(texts)


def _name_of_polygons(layer: Layer, chosen: Mapping[str, Column]) -> str | None:
    """KML has no other id than each placemark's Name."""
    has_id = "id" in chosen and layer.table[chosen["id"].name].notna().any()
    if has_id or "plot" in chosen or layer.geometry is None:
        return None
    names = [name for name in layer.table.columns if squash(name) in ("name", "nome", "nombre")]
    texts = pd.Series(read_texts(layer.table[names[0]]), dtype=object).dropna() if names else ()
    return names[0] if len(texts) and pd.Series(texts).is_unique else None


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


def _best(
    layer: Layer, variable: str, found: list[tuple[Match, str]], doubts: dict[str, str], remarks: Remarks
) -> Column | None:
    filled = [pair for pair in found if len(found) == 1 or _holds_values(layer.table[pair[1]])] or found[:1]
    rank = min(match.rank for match, _ in filled)
    (match, name), *rivals = sorted(
        (pair for pair in filled if pair[0].rank == rank), key=lambda pair: not pair[0].unit
    )
    if match.unit:
        # `N árv` beside `N/ha` numbers or counts the trees, and `h` beside `h_m` may be the same in another unit.
        rivals = [
            (m, other) for m, other in rivals if m.unit or not (variable == "n" or _are_in_step(layer, name, other))
        ]
    rivals = [
        (m, other) for m, other in rivals if m.unit != match.unit or not layer.table[other].equals(layer.table[name])
    ]
    if variable in _LABELS:
        # A small table beside the main one may repeat a header.
        rivals = [(m, other) for m, other in rivals if 1.5 * layer.table[other].count() > layer.table[name].count()]
    if variable == "project" and all(_is_one_to_one(layer, name, other) for _, other in rivals):
        # A code and its name, as ID_PROJETO and PROJETO.
        name, rivals = min((name, *(other for _, other in rivals)), key=len), []
    if not rivals:
        if passed := [other for m, other in filled if m.rank > rank and variable not in (*_LABELS, *TREE_VARIABLES)]:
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
    if variable in TREE_VARIABLES:
        doubts[variable] = message
        return None
    if variable in _LABELS or (rank != STRONG and VARIABLES[variable].kind == "date"):
        remarks.warn(message)
        return None
    raise InputError(message)


def _is_one_to_one(layer: Layer, one: str, other: str) -> bool:
    return np.array_equal(*(pd.factorize(read_texts(layer.table[name]))[0] for name in (one, other)))


def _holds_values(column: pd.Series) -> bool:
    return any(cell not in (0, "0") for cell in distinct_cells(column)[1])


def _are_in_step(layer: Layer, one: str, other: str) -> bool:
    first, second = (read_numbers(layer.table[name]).values for name in (one, other))
    return any(np.allclose(first * scale, second, rtol=0.01, equal_nan=True) for scale in (1, 10, 100))
