"""A stand on several rows: its visits, its species, its parts, or a conflict."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.variables import LAND_VARIABLES
from ....tables.keys import keys_of, repeated
from ....tables.layer import Layer
from ..readings import Readings
from .groups import STAND_KEY, by_group, groups_of, names_of, same_stands, sizes, split_by, stand_keys, varies
from .row_kind import has_outlines
from .shape import Earlier, Shape, ShapeChoices, ShapedTable
from .unknown_columns import conflict, refuse_unnamed_key
from .visits import find_visits


class StandRows(NamedTuple):
    older: np.ndarray
    visits: int
    # Numbers the stands that have a row for each species; -1 for the rest.
    mixture: np.ndarray
    # The rows that nothing explains.
    tied: np.ndarray


def sort_out(readings: Readings, stand: np.ndarray) -> StandRows:
    """`stand` numbers the rows that describe the same ground."""
    older, most = find_visits(readings, stand)
    stand = np.where(older, -1, stand)
    several = sizes(stand) > 1
    if not several.any():
        return StandRows(older, most, np.full(readings.size, -1), several)
    species = np.where(pd.isna(readings["species"]), readings["clone"], readings["species"])
    repeats = (sizes(split_by(stand, keys_of([species]))) > 1) | pd.isna(species)
    tied = several & (by_group(stand, repeats.astype(float), "max") > 0)
    return StandRows(older, most, np.where(several & ~tied, stand, -1), tied)


def prove_stands(table: ShapedTable, choices: ShapeChoices) -> Remarked[tuple[ShapedTable, np.ndarray]]:
    """The table with each stand at its latest visit, and its mixtures."""
    readings, remarks, alone = table.readings, Remarks(), np.full(len(table.layer), -1)
    if "id" not in readings.values:
        refuse_unnamed_key(table, choices, "id")
        return remarks.on((table, alone))
    if not (repeats := repeated(keys := stand_keys(readings))).any():
        return remarks.on((table.with_shape(is_unique=True), alone))
    stand = np.where(repeats, pd.factorize(keys)[0], -1)
    if has_outlines(table.layer):
        stand = _same_outlines(table.layer, stand)
    else:
        stand = split_by(stand, readings["plot"])
        if not (readings["area"] > 0).any():
            # Nothing is added up, so each visit may have its figure per hectare.
            return remarks.on((table.with_shape(visits=find_visits(readings, stand).most, latest_only=False), alone))
        stand = _same_areas(table, stand, choices, remarks)
    rows = sort_out(readings, stand)
    are_plots = rows.tied & varies(stand, readings["plot"])
    if (are_plots if has_outlines(table.layer) else rows.tied).any() and not choices.rows:
        ids = names_of(readings, STAND_KEY, np.flatnonzero(rows.tied))
        problem = tr("these stands have several rows, which would count their area again: {ids}.", ids=ids)
        remedy = tr("If they are plots, set --rows plots. If each has its own ground, set --rows stands.")
        _refuse(conflict(table, problem, stand, None, remedy), choices, remarks)
    if rows.older.any():
        remarks.say(visits_line(names_of(readings, STAND_KEY, np.flatnonzero(rows.older)), choices.keeps_visits))
    kept = np.flatnonzero(~rows.older)
    latest = table.take(kept).with_shape(visits=rows.visits)
    if choices.keeps_visits and rows.older.any():
        older = np.flatnonzero(rows.older)
        owner, place = same_stands(np.where(sizes(stand[kept]) == 1, stand[kept], -1), stand[older])
        latest = replace(latest, earlier=(Earlier.of(table, older[place], owner),))
    return remarks.on((latest, rows.mixture[kept]))


def visits_line(ids: str, all_are_used: bool) -> str:
    if all_are_used:
        return tr("These stands have several visits or rotations, and all are used: {ids}.", ids=ids)
    return tr("Measured more than once; the latest is used: {ids}.", ids=ids)


def _refuse(error: InputError, choices: ShapeChoices, remarks: Remarks) -> None:
    if not choices.only_reports:
        raise error
    remarks.warn(str(error))


def _same_outlines(layer: Layer, stand: np.ndarray) -> np.ndarray:
    """A join in a GIS repeats the polygon for each row that it finds."""
    outlines = [hash(wkb) for chunk in (layer.geometry.chunks() if layer.geometry else ()) for wkb in chunk]
    return split_by(stand, np.array(outlines))


def _same_areas(table: ShapedTable, stand: np.ndarray, choices: ShapeChoices, remarks: Remarks) -> np.ndarray:
    """Rows of one id with their own areas are its parts, unless they are of different dates too."""
    readings = table.readings
    parts = varies(stand, readings["area"], 0.1)
    if "visit" in choices.named:
        if choices.keeps_visits and parts.any():
            message = tr(
                "These stands have rows of different areas, and all are counted on the latest: {ids}. If a rotation "
                "had its own ground, leave out --field visit and set --rows stands.",
                ids=names_of(readings, STAND_KEY, np.flatnonzero(parts)),
            )
            remarks.warn(message)
        return stand
    doubtful = find_visits(readings, np.where(parts, stand, -1)).older
    if doubtful.any() and not choices.rows:
        ids = names_of(readings, STAND_KEY, np.flatnonzero(doubtful))
        problem = tr("these stands have rows of different areas and ages or dates: {ids}.", ids=ids)
        remedy = tr(
            "If they are visits, name their date or age with --field visit=COLUMN. If each has its own ground, or "
            "is a rotation on another area, set --rows stands."
        )
        _refuse(conflict(table, problem, stand, readings["area"], remedy), choices, remarks)
    # An area that was surveyed again between visits is the same ground; at one visit, two areas are two parts.
    stand = np.where(parts, -1, stand)
    latest = np.where(find_visits(readings, stand).older, np.nan, readings["area"])
    return np.where(varies(stand, latest, 0.001), -1, stand)


def one_row_an_outline(table: ShapedTable) -> ShapedTable:
    """The stand map in a layer that repeats each polygon for each of its plots or trees."""
    same = _same_outlines(table.layer, groups_of(table.readings, STAND_KEY))
    stands = table.take(np.unique(same, return_index=True)[1])
    readings = stands.readings.copy()
    readings.drop(
        *(readings.values.keys() - {*STAND_KEY, "area", "species", "clone", "stratum", "cut", *LAND_VARIABLES})
    )
    return ShapedTable(stands.layer, readings, Shape("stands"))
