"""The labels that identify a row, as sheets write them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.text import squash, words
from ....ground.variables import AMOUNTS
from ....tables.arrays import last_filled, pick
from ....tables.headers import STRONG, recognise
from ..readings import Readings
from .groups import PLOT_KEY, STAND_KEY, groups_of, runs_of, sizes, split_by, varies
from .row_kind import hectare_figures
from .shape import ShapeChoices

# What a sheet may write on the first row of a farm or a stand, and leave empty below.
_OF_A_STAND = ("species", "clone", "area", "planted", "spacing", "site")
_OF_A_VISIT = ("visit", "measured", "age")
_OF_A_PLOT = ("plot_area", "radius", "stratum")


def with_labels_settled(readings: Readings, choices: ShapeChoices) -> Readings:
    """A bare `id` or `codigo` is the stand only where it does not number or describe the trees."""
    readings, named = readings.copy(), choices.named
    if "transect" in readings.values and "plot" not in readings.values and not _is_weak(readings, "transect", named):
        readings.rename("transect", "plot")
    if "id" not in readings.values or not _is_weak(readings, "id", named):
        return readings
    plot = groups_of(readings, ["plot"])
    if "plot" in readings.values:
        plot = plot[last_filled(plot < 0)]
        if sizes(plot).mean() < 3:
            return readings
    elif not (choices.is_sample or readings.values.keys() & {"plot_area", "tree"}) or hectare_figures(readings):
        return readings
    is_code = squash(readings.columns["id"].name) in ("cod", "codigo", "code")
    changes = runs_of(split_by(runs_of(plot), readings["id"])).max() + 1
    is_restless = changes > (1.5 * (runs_of(plot).max() + 1) if "plot" in readings.values else readings.size / 4)
    if len(set(readings["id"])) > readings.size / 2:
        readings.rename("id", "tree")
    elif is_code and (is_restless or pd.isna(readings["id"]).any()):
        readings.rename("id", "condition")
    elif is_restless and not pd.isna(readings["id"]).any():
        readings.rename("id", "tree")
    return readings


def _is_weak(readings: Readings, name: str, named: Mapping[str, str]) -> bool:
    header = readings.columns[name].name
    return (
        name not in named
        and not any(match.rank == STRONG for match in recognise(header))
        and not _has_prefix(header, name)
    )


def _has_prefix(header: str, name: str) -> bool:
    return any(match.variable == name and match.rank == STRONG for match in recognise(" ".join(words(header)[1:])))


def filled_down(readings: Readings) -> Readings:
    """With each label that is written on the first row of its group only repeated on the rest."""
    readings = readings.copy()
    labels = [name for name in PLOT_KEY if name in readings.values and name != "stratum"]
    # An empty id in a table of stands is a stand with no name.
    has_finer_rows = bool(readings.values.keys() & {"plot", "tree"}) or not readings.values.keys() & set(AMOUNTS)
    for name in labels:
        is_finest = name == labels[-1]
        if pd.isna(readings[name]).any() and (
            not is_finest or (has_finer_rows and pd.isna(readings[name]).mean() >= 0.5)
        ):
            _fill_label(readings, name, is_finest)
    if not has_finer_rows:
        _fill_mixtures(readings)
    if not labels or not has_finer_rows:
        return readings
    plots = runs_of(groups_of(readings, labels))
    for name in (*_OF_A_VISIT, *_OF_A_PLOT):
        _fill(readings, name, plots)
    if "id" in readings.values and "plot" in readings.values:
        stands = runs_of(groups_of(readings, STAND_KEY))
        for name in (*_OF_A_STAND, *_OF_A_VISIT, "stratum"):
            if (
                name in readings.values
                and not varies(stands, readings[name], 0).any()
                and _only_opens(readings[name], stands)
            ):
                _fill(readings, name, stands)
    return readings


def _fill_mixtures(readings: Readings) -> None:
    """A row with another species, and neither id nor area, is more of the stand above it."""
    if not {"id", "area", "species"} <= readings.values.keys():
        return
    species = readings["species"]
    goes_on = (
        pd.isna(readings["id"]) & np.isnan(readings["area"]) & ~pd.isna(species) & (species != np.roll(species, 1))
    )
    for name in ("id", "area") if goes_on.any() else ():
        _fill(readings, name, np.cumsum(~goes_on))


def _fill_label(readings: Readings, name: str, is_finest: bool) -> None:
    labels, known = readings[name], ~pd.isna(readings[name])
    everywhere = np.zeros(readings.size, dtype=int)
    repeats = ((labels[1:] == labels[:-1]) & known[1:]).sum() > 0.5 * known.sum()
    if not repeats:
        _fill(readings, name, everywhere)
    elif not is_finest and "plot" in readings.values:
        # It is written on most rows, or once a plot: then it reaches no further than that plot.
        plot = groups_of(readings, ["plot"])
        _fill(readings, name, runs_of(plot[last_filled(plot < 0)]))


def _only_opens(values: np.ndarray, runs: np.ndarray) -> bool:
    return bool(pd.isna(values)[np.diff(runs, prepend=-1) == 0].all())


def _fill(readings: Readings, name: str, runs: np.ndarray) -> None:
    if name not in readings.values or not (empty := pd.isna(readings[name]) & ~readings.rejected(name)).any():
        return
    above = last_filled(empty)
    readings.values[name] = pick(readings[name], np.where(runs[above] == runs, above, -1))


def shared_key(ours: Readings, theirs: Readings, files: tuple[str, str] | None = None) -> list[str]:
    """The labels on which two tables' stands match. With `files`, a label that only one has and needs is a refusal."""
    names = [name for name in STAND_KEY[1:] if name in ours.values and name in theirs.values]
    if "id" not in names:
        return []
    both = ours.values.keys() & theirs.values.keys()
    if "project" in both and any(_needs_more(side, names) for side in (ours, theirs)):
        names.insert(0, "project")
    for side, other in zip((ours, theirs), files[::-1], strict=True) if files else ():
        if _needs_more(side, names):
            missing = next(
                name
                for name in STAND_KEY
                if name in side.values and name not in names and _needs_more(side, names, name)
            )
            raise ids_repeat(side, missing, other)
    return names


def ids_repeat(readings: Readings, label: str, file_without: str) -> InputError:
    message = tr(
        "Stand ids repeat between the values of '{column}'. Add that column to {file}, or name it with "
        "--field {variable}=COLUMN.",
        variable=label,
        column=readings.columns[label].name,
        file=file_without,
    )
    return InputError(message)


def _needs_more(readings: Readings, names: Sequence[str], extra: str | None = None) -> bool:
    more = [name for name in STAND_KEY if name in readings.values and (name in names or extra in (None, name))]
    return len(more) > len(names) and groups_of(readings, more).max() > groups_of(readings, names).max()
