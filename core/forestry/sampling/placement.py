"""Which stand each plot stands for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from ...ground.errors import InputError
from ...ground.language import some, tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import LAND_VARIABLES
from ...shapes.area import centres, locate
from ...shapes.overlay import crs_for_overlay, valid_shapes
from ...shapes.regions import regions_at
from ...tables.arrays import pick, table_of
from ...tables.dates import DAYS_IN_YEAR
from ...tables.keys import keys_of, labels_of, match
from ...tables.layer import Crs, Geometry, Layer
from ..inventory.areas import choose_areas
from ..inventory.readings import Readings
from ..inventory.shape.groups import STAND_KEY, names_of, stand_keys
from ..inventory.shape.labels import shared_key
from ..inventory.stands import StandMap
from .field_sheet import FieldSheet

_AREA_TOLERANCE, _ONE_VISIT_YEARS = 0.05, 0.2
# What a plot takes from its stand where the sheet does not say.
_INHERITED = ("species", "clone", "stratum", "age", "planted", "measured", "site", "density", *LAND_VARIABLES)


@dataclass(frozen=True)
class Placement:
    """Stands and strata are numbered from 0, and -1 is none."""

    stands: StandMap | None
    # A stand drawn as several polygons has several rows.
    stand_of_row: np.ndarray
    stand_of_plot: np.ndarray
    points: Geometry | None
    # The variables that the plots took from the map.
    inherited: tuple[str, ...] = ()
    # False where the stands are only those that the sheet names.
    from_map: bool = False
    # By row of the sheet, the years that its trees have lived since the map's age was taken.
    age_lag: np.ndarray | None = None

    @property
    def count(self) -> int:
        return int(self.stand_of_row.max(initial=-1)) + 1

    @property
    def first_rows(self) -> np.ndarray:
        return np.unique(self.stand_of_row, return_index=True)[1]

    def regions_of_plots(self) -> np.ndarray:
        """Their stands', else where they lie themselves."""
        regions = np.full(len(self.stand_of_plot), -1)
        if self.stands is not None:
            regions = np.append(self.stands.region[self.first_rows], -1)[self.stand_of_plot]
        if self.points and self.points.crs and (regions < 0).any():
            _, lon, lat = locate(self.points.shapes(), self.points.crs)
            regions = np.where(regions < 0, regions_at(lon, lat), regions)
        return regions

    def areas(self) -> np.ndarray:
        if self.stands is None:
            return np.empty(0)
        return pd.Series(self.stands.readings["area"]).groupby(self.stand_of_row).sum(min_count=1).to_numpy()


def place_plots(
    sheet: FieldSheet, stand_map: StandMap | None, degrees: Callable[[], Crs | None]
) -> Remarked[tuple[FieldSheet, Placement]]:
    """The placement, and the sheet with what its plots take from their stands. `degrees` gives WGS 84."""
    remarks = Remarks()
    points = plot_points(sheet, stand_map, degrees)
    if doubt := doubt_of_coordinates(sheet.layer, sheet.readings):
        remarks.warn(doubt)
    stands = stand_map or _stands_of_sheet(sheet)
    if stands is None:
        return remarks.on((sheet, Placement(None, np.empty(0, dtype=int), np.full(sheet.plots, -1), points)))
    stand_of_row = stand_numbers(stands)
    row = _rows_by_id(sheet, stands)
    if points and stands.layer.geometry and (row < 0).any():
        row = np.where(row < 0, _rows_by_location(sheet, points, stands), row)
    if (row < 0).all():
        message = tr(
            "No plot matches a stand of {file}. Give the plots the stands' ids, or coordinates.", file=stands.layer.name
        )
        raise InputError(message)
    if (row < 0).any():
        lost = some(labels_of([sheet.by_plot("id"), sheet.by_plot("plot")], np.flatnonzero(row < 0)), 50)
        remarks.warn(tr("Plots in no stand, left out of the stands and the sampling error: {ids}.", ids=lost))
    if stand_map and "area" in sheet.readings.values:
        sheet = _without_areas(sheet, stand_map, stand_of_row, row, remarks)
    only_on_map = stands.readings.values.keys() - sheet.readings.values.keys()
    lag = _age_lag(sheet, stands.readings, row) if "age" in only_on_map else None
    inherited = tuple(name for name in _INHERITED if name in only_on_map and (name != "age" or lag is None))
    stand_of_plot = np.where(row >= 0, stand_of_row[row], -1)
    placement = Placement(stands, stand_of_row, stand_of_plot, points, inherited, stand_map is not None, lag)
    return remarks.on((_with_stands_values(sheet, stands.readings, row) if stand_map else sheet, placement))


def _age_lag(sheet: FieldSheet, stands: Readings, row: np.ndarray) -> np.ndarray | None:
    """NaN where the stand was cut in between. None if the map's ages are of the sheet's own visit."""
    ours, theirs, cut = sheet.by_plot("measured"), pick(stands["measured"], row), pick(stands["cut"], row)
    years = np.nan_to_num(ours - theirs) / DAYS_IN_YEAR
    if not (np.abs(years) > _ONE_VISIT_YEARS).any():
        return None
    return np.asarray(np.where((theirs < cut) & (cut < ours), np.nan, years)[sheet.plot])


def stand_numbers(stands: StandMap) -> np.ndarray:
    keys = stand_keys(stands.readings)
    return np.asarray(pd.factorize(np.where(pd.isna(keys), np.arange(len(keys)).astype(object), keys))[0])


def _without_areas(
    sheet: FieldSheet, stands: StandMap, stand_of_row: np.ndarray, row: np.ndarray, remarks: Remarks
) -> FieldSheet:
    """The map's are used, since a sheet's area may be a stand's, a stratum's or the whole forest's."""
    readings, mapped_area = sheet.readings.copy(), np.bincount(stand_of_row, stands.readings["area"])[stand_of_row]
    if np.isnan(mapped_area).all():
        return sheet
    with np.errstate(divide="ignore", invalid="ignore"):
        differs = np.abs(sheet.by_plot("area") / pick(mapped_area, row) - 1) > _AREA_TOLERANCE
    names = {"file": stands.layer.name, "column": readings.columns["area"].name if "area" in readings.columns else ""}
    line = tr("The areas are those of {file}; the field sheet's column '{column}' is not used.", **names)
    if differs.any():
        ids = names_of(stands.readings, STAND_KEY, np.unique(row[differs]))
        remarks.warn(f"{line} {tr('It is over 5 % from them in: {ids}. If it is right, add it to the map.', ids=ids)}")
    else:
        remarks.say(line)
    readings.drop("area")
    return replace(sheet, readings=readings)


def _rows_by_id(sheet: FieldSheet, stands: StandMap) -> np.ndarray:
    """Each plot's row in the stands, or -1."""
    names = shared_key(sheet.readings, stands.readings, (sheet.layer.name, stands.layer.name))
    if not names:
        return np.full(sheet.plots, -1)
    keys = keys_of([stands.readings[name] for name in names])
    return match(keys_of([sheet.by_plot(name) for name in names]), keys)


def _rows_by_location(sheet: FieldSheet, points: Geometry, stands: StandMap) -> np.ndarray:
    crs = crs_for_overlay(stands.layer, Layer(sheet.layer.name, sheet.layer.table, points))
    # A plot with no place goes where no stand is.
    places = shapely.points(*np.nan_to_num(centres(points.shapes(crs)), nan=1e30))
    plots, polygons = shapely.STRtree(valid_shapes(stands.layer)).query(places, predicate="intersects")
    rows = np.full(sheet.plots, -1)
    rows[plots] = polygons
    return rows


def _with_stands_values(sheet: FieldSheet, stands: Readings, row: np.ndarray) -> FieldSheet:
    theirs, ours = stands.spread(row[sheet.plot]), sheet.readings.copy()
    for name in _INHERITED:
        if name in theirs.values and name not in ours.values:
            ours.values[name], ours.faults[name] = theirs[name], theirs.faults.get(name, Notes(ours.size))
            if name in theirs.columns:
                ours.columns[name] = theirs.columns[name]
        elif name in theirs.values and theirs[name].dtype == object:
            ours.values[name] = np.where(pd.isna(ours[name]), theirs[name], ours[name])
    if "cut" in theirs.values and "cut" not in ours.values:
        # Trees that were measured after a cut count their age from it.
        ours.values["cut"] = np.where(theirs["cut"] < ours["measured"], theirs["cut"], np.nan)
    return replace(sheet, readings=ours)


def _stands_of_sheet(sheet: FieldSheet) -> StandMap | None:
    """Without a map, the stands are those that the sheet names."""
    if "id" not in sheet.readings.values:
        return None
    keys = stand_keys(sheet.readings)
    known = (
        pd.DataFrame({"key": keys, "bare": np.isnan(sheet.readings["area"])})
        .dropna()
        .sort_values("bare", kind="stable")
    )
    rows = known.drop_duplicates("key").index.to_numpy()
    readings = sheet.readings.spread(np.sort(rows))
    readings.values = {
        name: readings[name] for name in ("project", "farm", "id", "stratum", "area") if name in readings.values
    }
    readings.columns = {name: readings.columns[name] for name in readings.values}
    layer = Layer(sheet.layer.name, table_of(readings.values))
    readings, notes, _ = choose_areas(layer.name, readings, None)
    return StandMap(layer, readings, notes, np.full(len(rows), -1))


def doubt_of_coordinates(layer: Layer, readings: Readings) -> str | None:
    if not len(rows := np.flatnonzero(readings.rejected("x") | readings.rejected("y"))):
        return None
    return tr(
        "{file}: the coordinates of rows {rows} cannot be read. Write them as numbers, or as 21°09'30\"S.",
        file=layer.name,
        rows=layer.row_names(rows),
    )


def plot_points(sheet: FieldSheet, stands: StandMap | None, degrees: Callable[[], Crs | None]) -> Geometry | None:
    if sheet.layer.geometry:
        return sheet.layer.geometry.take(sheet.first_rows())
    x, y = sheet.by_plot("x"), sheet.by_plot("y")
    placed = ~np.isnan(x + y)
    if not placed.any():
        return None
    if _are_degrees(x[placed], y[placed], sheet.readings.columns["x"].name):
        crs = degrees()
    else:
        crs = stands.layer.geometry.crs if stands and stands.layer.geometry else None
        crs = None if crs and crs.is_geographic and (np.abs(y[placed]) > 90).any() else crs
    points = shapely.points(x, y)
    points[~placed] = None
    return Geometry.of_shapes(points, crs, "Point") if crs else None


def _are_degrees(x: np.ndarray, y: np.ndarray, name: str) -> bool:
    """Small numbers may be the trees' places inside a plot too, but those have few decimals."""
    if (np.abs(x) > 180).any() or (np.abs(y) > 90).any():
        return False
    return "lon" in name.lower() or bool((np.abs(np.round(x, 3) - x) > 1e-9).any()) or (np.ptp(x) < 2 and x.max() < -5)
