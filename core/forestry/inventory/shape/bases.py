"""What N, basal area and volume are per. Every reading is tried, and the figures' own relations choose."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from ....ground.errors import InputError
from ....ground.language import tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import words
from ....ground.variables import AMOUNTS, PER_STAND, VARIABLES
from ....tables.arrays import blank
from ...textbook.mensuration import basal_area, quadratic_diameter
from ..readings import Readings
from .groups import typical

# The unit that the run record gives a column once this is known, so that a result is read back the same way.
_UNITS = {"hectare": "ha", "plot": "perplot", "stand": "perstand", "tree": "pertree"}
_STATED = {
    **dict.fromkeys(("parc", "porparcela", "perplot", "m2parcela", "m3parcela"), "plot"),
    **dict.fromkeys(("perstand", "m3talhao"), "stand"),
    "pertree": "tree",
}
_USUAL = {"n": 1_000, "ba": 20, "volume": 180}
_SAMPLED_ROWS = 2_000
_ENOUGH = 0.8
_PLOT_OF_NO_STATED_SIZE = 0.05


class PerHectare(NamedTuple):
    readings: Readings
    per: dict[str, str]


class _Trial(NamedTuple):
    per: dict[str, str]
    # The share of the rows that are a possible forest under it, and how far the middle one is from a usual one.
    passing: float
    distance: float


def per_hectare(
    file: str, readings: Readings, hectares: Mapping[str, np.ndarray], said: Mapping[str, str]
) -> Remarked[PerHectare]:
    """`hectares` holds the area of each row's `plot` and `stand`, where they apply. `said` is the user's word."""
    remarks = Remarks()
    names = [name for name in AMOUNTS if name in readings.columns and (readings[name] > 0).any()]
    known = {basis: area for basis, area in hectares.items() if (area > 0).any()}
    options = {name: [said[name]] if name in said else _options(readings, name, known, hectares) for name in names}
    per = {name: bases[0] for name, bases in options.items()}
    if any(len(bases) > 1 for bases in options.values()):
        proved = _prove(file, _sample(readings), {basis: _thinned(area) for basis, area in known.items()}, options)
        for name in (name for name in names if proved[name] != per[name]):
            message = tr(
                "The values of '{column}' show that it is per {basis}. If it is not, set --per {variable}=BASIS.",
                column=readings.columns[name].name,
                basis=tr(proved[name]),
                variable=name,
            )
            remarks.warn(message)
        per = proved
    if "plot" in hectares and "plot" not in known:
        _refuse_without_plot_area(file, readings, per, said)
    return remarks.on(PerHectare(_converted(readings, per, hectares), per))


def undecided(file: str, readings: Readings, name: str, bases: Iterable[str]) -> InputError:
    message = tr(
        "{file}: '{column}' could be per {bases}. Say which with --per {variable}=BASIS.",
        file=file,
        column=readings.columns[name].name,
        bases=" / ".join(bases),
        variable=name,
    )
    return InputError(message)


def _options(
    readings: Readings, name: str, known: Mapping[str, np.ndarray], hectares: Mapping[str, np.ndarray]
) -> list[str]:
    """The one that the header suggests comes first."""
    unit = readings.columns[name].unit
    of_a_tree = ["tree"] if name == "volume" and "n" in readings.values else []
    if unit in _STATED:
        return [_STATED[unit]]
    if not unit:
        return ["hectare", *known, *of_a_tree]
    if VARIABLES[name].units.get(unit) != PER_STAND:
        return ["hectare"]
    # A bare m³ or m² is the whole row's, though some write it for a hectare's.
    return [*(known or list(hectares)[:1]), "hectare", *of_a_tree]


def _thinned(values: np.ndarray) -> np.ndarray:
    return values[:: len(values) // _SAMPLED_ROWS + 1]


def _sample(readings: Readings) -> Readings:
    names = readings.values.keys() & {*AMOUNTS, "dap", "cap", "dg", "ht", "hdom"}
    values = {name: _thinned(readings[name]) for name in names}
    values = {name: np.where(column > 0, column, np.nan) for name, column in values.items()}
    return Readings(len(next(iter(values.values()))), values, columns=readings.columns)


def _amounts(readings: Readings, per: Mapping[str, str], hectares: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    amounts = {name: readings[name] for name in AMOUNTS}
    for name, basis in per.items():
        if basis == "tree":
            amounts[name] = amounts[name] * np.where(amounts["n"] > 0, amounts["n"], np.nan)
        elif basis != "hectare":
            area = hectares.get(basis, blank(readings.size))
            amounts[name] = amounts[name] / np.where(area > 0, area, np.nan)
    return amounts


def _converted(readings: Readings, per: Mapping[str, str], hectares: Mapping[str, np.ndarray]) -> Readings:
    amounts, readings = _amounts(readings, per, hectares), readings.copy()
    for name, basis in per.items():
        column, given = readings.columns[name], readings[name]
        if basis != "hectare":
            divisor = {"plot": "plot_area", "stand": "area", "tree": "n"}[basis]
            readings.values[name] = np.where(given == 0, 0, amounts[name])
            readings.flag(name, "derived", given > 0, f"{name}: {column.unit or basis}, {divisor}")
            readings.reject(name, "missing_input", (given > 0) & np.isnan(amounts[name]), divisor)
        if basis != "hectare" or VARIABLES[name].units.get(column.unit) == PER_STAND:
            readings.columns[name] = column._replace(unit=_UNITS[basis])
    return readings


def _try(readings: Readings, per: dict[str, str], hectares: Mapping[str, np.ndarray]) -> _Trial:
    amounts = _amounts(readings, per, hectares)
    n, ba, volume = (amounts[name] for name in AMOUNTS)
    diameter = np.where(np.isnan(readings["dg"]), readings.diameters(), readings["dg"])
    height = np.where(np.isnan(readings["ht"]), readings["hdom"], readings["ht"])
    tall = np.where(height > 5, height, np.nan)
    stocked = np.where(np.isnan(ba), basal_area(n, diameter), ba)
    any_ba = np.where(np.isnan(stocked), volume / (0.5 * tall), stocked)
    is_grown = np.isnan(height) & ~(diameter < 8)
    checks = (
        (n, 10, 25_000),
        (volume, 0, 1_500),
        (any_ba, 0, 100),
        (basal_area(n, diameter) / ba, 0.6, 1.4),
        (volume / (stocked * tall), 0.18, 0.95),
        (quadratic_diameter(ba, n) / tall, 0.35, 8),
        # The stock fits the height; with no height, it is at least that of a thin wood.
        (any_ba / tall, 0.15, 8),
        (np.where(is_grown, np.where(np.isnan(stocked), volume / 8, stocked), np.nan), 2.5, np.inf),
    )
    fails = np.any([(values < low) | (values > high) for values, low, high in checks], axis=0)
    judged = np.any([~np.isnan(amounts[name]) for name in per], axis=0)
    distance = np.nansum([abs(np.log(typical(amounts[name]) / _USUAL[name])) for name in per])
    return _Trial(per, float((~fails[judged]).mean()) if judged.any() else 1.0, float(distance))


def _prove(
    file: str, readings: Readings, hectares: Mapping[str, np.ndarray], options: Mapping[str, list[str]]
) -> dict[str, str]:
    first, *others = (
        _try(readings, dict(zip(options, bases, strict=True)), hectares) for bases in product(*options.values())
    )
    rivals = [trial for trial in others if trial.passing >= _ENOUGH and not _is_same(trial.per, first.per, hectares)]
    better = [trial for trial in rivals if _beats(trial, first, readings, hectares)]
    if better:
        return _best(file, readings, hectares, better).per
    for trial in (trial for trial in rivals if trial.passing >= first.passing):
        changed = [name for name in options if trial.per[name] != first.per[name]]
        if any(readings.columns[name].unit for name in changed):
            continue
        by_plot = all(trial.per[name] == "plot" for name in changed) and trial.distance < first.distance - 0.3
        if by_plot or all(
            trial.per[name] == "stand" and _follows_area(readings, name, hectares, 5) for name in changed
        ):
            raise undecided(file, readings, changed[0], (first.per[changed[0]], trial.per[changed[0]]))
    return first.per


def _is_same(one: Mapping[str, str], other: Mapping[str, str], hectares: Mapping[str, np.ndarray]) -> bool:
    """As on plots or stands of one hectare."""
    areas = {**hectares, "hectare": np.ones(1), "tree": np.zeros(1)}
    return all(
        one[name] == other[name] or not (np.abs(areas.get(one[name], np.zeros(1)) - areas[other[name]]) > 1e-3).any()
        for name in one
        if other[name] in areas
    )


def _beats(trial: _Trial, first: _Trial, readings: Readings, hectares: Mapping[str, np.ndarray]) -> bool:
    changed = [name for name in trial.per if trial.per[name] != first.per[name]]
    if all(trial.per[name] == "stand" and _follows_area(readings, name, hectares, 3) for name in changed):
        says_total = all("total" in words(readings.columns[name].name) for name in changed)
        if trial.passing > first.passing or (says_total and trial.passing == first.passing):
            return True
    gained = (trial.passing - first.passing) * readings.size
    # One odd row is a slip, unless it is the only one and its other measures bear the reading out.
    has_witness = len(readings.values) >= 3 or not all(trial.per[name] == "stand" for name in changed)
    return (
        first.passing <= 0.5
        and trial.passing - first.passing >= 0.4
        and (gained > 1.5 or (not first.passing and has_witness))
    )


def _follows_area(readings: Readings, name: str, hectares: Mapping[str, np.ndarray], fewest: int) -> bool:
    """A stand's total grows with its area, and a figure per hectare does not."""
    logs = np.log([readings[name], np.where(hectares["stand"] > 0, hectares["stand"], np.nan)])
    amount, area = logs[:, ~np.isnan(logs).any(axis=0)]
    return len(area) >= fewest and area.std() > 0.3 and (amount - area).std() < 0.55 * amount.std()


def _best(file: str, readings: Readings, hectares: Mapping[str, np.ndarray], trials: list[_Trial]) -> _Trial:
    most = max(trial.passing for trial in trials)
    best, *rest = sorted((trial for trial in trials if trial.passing >= most - 0.1), key=lambda trial: trial.distance)
    for trial in rest:
        if trial.distance < best.distance + 0.7 and not _is_same(trial.per, best.per, hectares):
            name = next(name for name in best.per if best.per[name] != trial.per[name])
            raise undecided(file, readings, name, (best.per[name], trial.per[name]))
    return best


def _refuse_without_plot_area(file: str, readings: Readings, per: Mapping[str, str], said: Mapping[str, str]) -> None:
    names = [name for name in per if per[name] == "plot"]
    unstated = [name for name in per if per[name] == "hectare" and name not in said and not readings.columns[name].unit]
    if unstated and not names and _try(sample := _sample(readings), dict(per), {}).passing < 0.2:
        guess = {"plot": np.full(sample.size, _PLOT_OF_NO_STATED_SIZE)}
        trials = (
            _try(sample, {**per, **dict(zip(unstated, bases, strict=True))}, guess)
            for bases in product(("hectare", "plot"), repeat=len(unstated))
        )
        best = max(trials, key=lambda trial: trial.passing)
        names = [name for name in unstated if best.per[name] == "plot"] if best.passing >= _ENOUGH else []
    if names:
        message = tr(
            "{file}: '{column}' seems to be per plot, and no plot area is given. Add that column, or give --plot-area "
            "to the plots command. If it is per hectare, set --per {variable}=hectare.",
            file=file,
            column=readings.columns[names[0]].name,
            variable=names[0],
        )
        raise InputError(message)
