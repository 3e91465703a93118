"""From a stand layer's readings to its inventory: areas, species, ages and checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import REGIONS
from ...shapes.polygons import PolygonMeasures, measure_polygons
from ...shapes.regions import is_far_from
from ...tables.layer import Layer, Record
from ...tables.numbers import read_numbers
from ..catalogue.library import Catalogue
from ..catalogue.rules import WHOLE_ESTATE
from .age import convert_ages, with_years_doubted
from .areas import choose_areas
from .columns import Column
from .factors import with_factors
from .forest_types import SpeciesChoices, identify_species
from .inventory import Inventory
from .join import Joined
from .land import with_land_use
from .plausibility import checked
from .readings import Readings
from .shape.bases import per_hectare
from .shape.mixtures import as_shares
from .shape.shape import Earlier, Shape
from .shape.visits import visit_numbers
from .shape.zeros import with_zeros_questioned


class StandMap(NamedTuple):
    """The columns and areas, before species and ages are known."""

    layer: Layer
    readings: Readings
    notes: Notes
    # An index into REGIONS, or -1.
    region: np.ndarray
    # What n, ba and volume were per.
    per: Mapping[str, str] = MappingProxyType({})
    # The hectares of each row's whole stand.
    whole: np.ndarray | None = None
    # Each row's visit as a number, which may be its year.
    visit: np.ndarray | None = None


@dataclass(frozen=True)
class Stands:
    layer: Layer
    inventory: Inventory
    # By the name of the stands' own table, and of the one joined to it.
    shapes: Mapping[str, Shape] = field(default_factory=dict)
    # Earlier visits and rotations, each with the row of its stand.
    earlier: Sequence[tuple[Inventory, np.ndarray]] = ()


def map_stands(rows: Joined, per: Mapping[str, str], region: str | None, progress: Progress) -> Remarked[StandMap]:
    """Measures the polygons, and gives each stand its area and its figures per hectare."""
    layer, readings = rows.table.layer, rows.table.readings
    with Remarks() as remarks:
        measures = _measures(layer, readings, progress, remarks)
        readings, notes, whole = choose_areas(layer.name, readings, measures, rows.same_figures())
        is_plots = rows.table.shape.rows == "plots" or "plot_area" in readings.values
        hectares = {"plot": readings["plot_area"] / 1e4} if is_plots else {}
        readings, bases = remarks.take(per_hectare(rows.figures_from, readings, hectares | {"stand": whole}, per))
    readings, mixed = as_shares(readings, rows.mixture)
    visit = _visits(readings)
    readings.drop("plot_area", "visit")
    if region and measures and measures.places is not None:
        outside = np.flatnonzero(measures.region != REGIONS.index(region))
        lon, lat = measures.places[:, outside]
        far = is_far_from(region, lon, lat)
        notes.add(
            "far_from_region", outside[far], [f"{y:.0f}, {x:.0f}" for x, y in zip(lon[far], lat[far], strict=True)]
        )
    located = measures.region if measures else np.full(len(layer), -1)
    return remarks.on(StandMap(layer, readings, rows.notes + notes + mixed, located, bases, whole, visit))


def map_earlier(earlier: Earlier, stands: StandMap) -> StandMap:
    """Earlier rows, on the ground of their stands."""
    layer, readings, stand = earlier.table.layer, earlier.table.readings.copy(), earlier.stand
    readings.drop("area")
    readings.values["area"] = stands.readings["area"][stand]
    hectares = {"stand": readings["area"] if stands.whole is None else stands.whole[stand]}
    hectares |= {"plot": readings["plot_area"] / 1e4} if "plot_area" in readings.values else {}
    readings, _ = per_hectare(layer.name, readings, hectares, stands.per if earlier.is_same_table else {}).value
    visit = _visits(readings)
    readings.drop("plot_area", "visit")
    return StandMap(layer, readings, stands.notes.spread(stand), stands.region[stand], visit=visit)


def _visits(readings: Readings) -> np.ndarray | None:
    return visit_numbers(readings) if "visit" in readings.values else None


def _measures(layer: Layer, readings: Readings, progress: Progress, remarks: Remarks) -> PolygonMeasures | None:
    if layer.geometry:
        return measure_polygons(layer.geometry, len(layer), progress)
    if "area" in readings.values or not layer.is_result or "c_area_ha" not in layer.table:
        return None
    # A result saved as a table has lost its polygons, but not their areas.
    hectares = read_numbers(layer.table["c_area_ha"]).values
    remarks.say(tr("{file} has no shapes, so its areas are taken from c_area_ha.", file=layer.name))
    return PolygonMeasures(hectares, hectares, np.full(len(layer), -1), np.zeros(len(layer), dtype=bool))


def take_inventory(
    stand_map: StandMap,
    catalogue: Catalogue,
    choices: SpeciesChoices,
    factors: Mapping[str, float],
    age_unit: str | None,
    keeps_cut_stands: bool = False,
) -> Remarked[Stands]:
    remarks = Remarks()
    readings = with_factors(stand_map.readings, factors)
    readings.drop("stratum")
    inventory = identify_species(readings, stand_map.region, catalogue, choices)
    inventory = replace(inventory, notes=stand_map.notes + inventory.notes)
    inventory = remarks.take(convert_ages(inventory, age_unit))
    if stand_map.visit is not None:
        inventory = with_years_doubted(inventory, stand_map.visit)
    if catalogue.rules >= WHOLE_ESTATE:
        inventory = remarks.take(with_land_use(inventory, stand_map.layer, keeps_cut_stands))
    return remarks.on(Stands(stand_map.layer, checked(with_zeros_questioned(inventory, stand_map.layer))))


def mapping_of(columns: Mapping[str, Column], age_unit: str | None) -> Record:
    """Which column and unit each variable was read from, for the run record."""
    entries = {
        name: {"column": column.name, "unit": column.unit, "kept_as": column.kept_as}
        for name, column in columns.items()
    }
    return {"columns": entries, "age_unit": age_unit}
