"""Which stratum each plot and stand belongs to, and the strata's areas."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import TREE_MEASURES
from ...tables.arrays import pick
from ...tables.dates import DAYS_IN_YEAR
from ...tables.keys import keys_of
from ..catalogue.library import Catalogue
from ..catalogue.rules import WHOLE_ESTATE
from ..inventory.forest_types import SpeciesChoices, identify_species
from ..inventory.inventory import label_of
from ..inventory.land import land_classes, with_land_use
from ..inventory.readings import Readings
from ..inventory.shape.groups import STAND_KEY, by_group, names_of, typical
from ..inventory.stands import StandMap
from .field_sheet import FieldSheet
from .placement import Placement

_ONE_AGE = 1.25


@dataclass(frozen=True)
class Strata:
    names: list[str]
    of_plot: np.ndarray
    of_stand: np.ndarray
    areas: np.ndarray


class MappedLand(NamedTuple):
    """What each row of the stand map says of itself."""

    # By its usual name, else as it is written.
    species: np.ndarray
    land: np.ndarray
    is_bare: np.ndarray
    # Its species is one of the catalogue's.
    is_known: np.ndarray


def stratify(
    sheet: FieldSheet, placement: Placement, plots: Readings, on_map: MappedLand, usable: np.ndarray, will_grow: bool
) -> Remarked[Strata]:
    """`plots` has each plot's species, age and date; `usable` marks the estimated plots.

    `will_grow` says that each stand will be carried from its own age to another day.
    """
    species = plots["species"]
    remarks, given, stand = Remarks(), sheet.by_plot("stratum"), placement.stand_of_plot
    if placement.stands is None:
        labels = given if "stratum" in sheet.readings.values else np.full(sheet.plots, tr("all"), dtype=object)
        of_plot, names = _numbered(labels)
        return remarks.on(Strata(names, of_plot, np.empty(0, dtype=int), _areas_in_sheet(sheet, of_plot, len(names))))
    readings, first = placement.stands.readings, placement.first_rows
    plots_in_stand = np.bincount(stand[usable & (stand >= 0)], minlength=placement.count)
    # A road, or a reserve among plantations, is no part of what the plots stand for.
    is_native = on_map.land[first] == "native"
    is_apart = on_map.is_bare[first] | (on_map.land[first] == "other") | (is_native & ~plots_in_stand[is_native].any())
    is_apart &= ~np.isin(np.arange(placement.count), stand)
    is_unlike = np.zeros(placement.count, dtype=bool)
    if "stratum" in readings.values or "stratum" in sheet.readings.values:
        labels = _or_from_plots(readings["stratum"][first], given, stand)
    elif (plots_in_stand[~is_apart] >= 2).all():
        labels = np.array([label_of(readings, row) for row in first], dtype=object)
        remarks.say(tr("There is no stratum column, so each stand is a stratum."))
    else:
        labels = _or_from_plots(on_map.species[first], species, stand)
        # On a map that names its species, a row with none is as likely a road.
        if len(set(species)) == 1 and pd.isna(on_map.species[first[plots_in_stand > 0]]).all():
            labels[pd.isna(labels)] = species[0] or tr("all")
        elif (is_unnamed := pd.isna(labels) & ~is_apart).any():
            message = tr(
                "These stands have no plot and no species, so they take no mean: {ids}. Give their species, or name "
                "their land use with --field use=COLUMN.",
                ids=names_of(readings, STAND_KEY, first[is_unnamed]),
            )
            remarks.warn(message)
        is_unlike = _is_of_another_age(readings.spread(first), plots, stand, labels)
        remarks.say(
            tr("There is no stratum column and some stands have under two plots, so each species is a stratum.")
        )
    if will_grow:
        is_unlike |= _is_not_as_old_as_the_plots(readings.spread(first), plots, stand, labels)
    if (is_unlike & ~is_apart).any():
        message = tr(
            "These stands have no plot and are of another age than those that have, so they take no mean: {ids}.",
            ids=names_of(readings, STAND_KEY, first[is_unlike & ~is_apart]),
        )
        remarks.warn(message)
    labels[is_apart | is_unlike] = None
    of_stand, names = _numbered(labels)
    of_plot = np.where(stand >= 0, of_stand[stand], -1)
    areas = pd.Series(placement.areas()).groupby(of_stand).sum(min_count=1).reindex(range(len(names))).to_numpy()
    if np.isnan(areas).all():
        areas = _areas_in_sheet(sheet, of_plot, len(names))
    return remarks.on(Strata(names, of_plot, of_stand, areas))


def _is_of_another_age(stands: Readings, plots: Readings, stand: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Those with no plot and under half the age of their species' youngest that has, or over twice the oldest."""
    has_plots, group = np.isin(np.arange(stands.size), stand), pd.factorize(keys_of([labels]))[0]
    of_plots = pd.Series(plots["age"]).groupby(stand).mean().reindex(range(stands.size)).to_numpy()
    by_dates = (typical(plots["measured"]) - stands["planted"]) / DAYS_IN_YEAR
    # The map's own ages are compared only with each other, since their unit may be months.
    own, peers = (
        (stands["age"],) * 2 if (stands["age"][has_plots] > 0).any() else (by_dates, np.fmax(by_dates, of_plots))
    )
    youngest, oldest = (by_group(group, np.where(has_plots, peers, np.nan), each) for each in ("min", "max"))
    return np.asarray(~has_plots & ((own < youngest / 2) | (own > 2 * oldest)))


def _is_not_as_old_as_the_plots(stands: Readings, plots: Readings, stand: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """A mean that is grown from another age than its own would count that growth twice, or miss it."""
    group = pd.factorize(keys_of([labels]))[0]

    def mean_of_plots(values: np.ndarray) -> np.ndarray:
        return pd.Series(values[stand >= 0]).groupby(group[stand[stand >= 0]]).mean().reindex(group).to_numpy()

    by_dates = (plots["measured"] - pick(stands["planted"], stand)) / DAYS_IN_YEAR
    ages = mean_of_plots(np.where(np.isnan(plots["age"]), by_dates, plots["age"]))
    ratio = (mean_of_plots(plots["measured"]) - stands["planted"]) / DAYS_IN_YEAR / ages
    ratio = np.where(np.isnan(ratio), stands["age"] / mean_of_plots(pick(stands["age"], stand)), ratio)
    return np.asarray(~np.isin(np.arange(stands.size), stand) & ((ratio > _ONE_AGE) | (ratio < 1 / _ONE_AGE)))


def land_on_map(stands: StandMap | None, catalogue: Catalogue, choices: SpeciesChoices) -> MappedLand:
    if stands is None:
        return MappedLand(
            np.empty(0, dtype=object), np.empty(0, dtype=object), np.empty(0, dtype=bool), np.empty(0, dtype=bool)
        )
    readings = stands.readings.copy()
    readings.drop(*TREE_MEASURES)
    inventory = identify_species(readings, stands.region, catalogue, choices)
    if catalogue.rules >= WHOLE_ESTATE:
        inventory = with_land_use(inventory, stands.layer).value
    names = inventory.species_names()
    written = np.where(pd.isna(names), readings["species"], names)
    return MappedLand(written, land_classes(inventory), inventory.notes.has("no_trees"), ~pd.isna(names))


def _or_from_plots(labels: np.ndarray, of_plots: np.ndarray, stand: np.ndarray) -> np.ndarray:
    plots = np.flatnonzero((stand >= 0) & ~pd.isna(of_plots))[::-1]
    first = np.full(len(labels), -1)
    first[stand[plots]] = plots
    return np.where(pd.isna(labels), pick(of_plots, first), labels)


def _numbered(labels: np.ndarray) -> tuple[np.ndarray, list[str]]:
    which = pd.factorize(keys_of([labels]))[0]
    numbers, first = np.unique(which, return_index=True)
    return which, labels[first[numbers >= 0]].tolist()


def _areas_in_sheet(sheet: FieldSheet, of_plot: np.ndarray, count: int) -> np.ndarray:
    """A plain area column is the whole forest's, so it can weigh only a single stratum."""
    column = "stratum_area" if "stratum_area" in sheet.readings.values or count > 1 else "area"
    groups = pd.Series(sheet.by_plot(column)).groupby(of_plot)
    areas = groups.first().where(groups.nunique() == 1).reindex(range(count)).to_numpy()
    return np.where(areas > 0, areas, np.nan)
