"""Which stratum each plot and stand belongs to, and the strata's areas."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...ground.language import tr
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import pick
from ...tables.keys import keys_of
from ..catalogue.library import Catalogue
from ..inventory.forest_types import SpeciesChoices, identify_species
from ..inventory.inventory import label_of
from .field_sheet import FieldSheet
from .placement import Placement


@dataclass(frozen=True)
class Strata:
    names: list[str]
    of_plot: np.ndarray
    of_stand: np.ndarray
    areas: np.ndarray


def stratify(
    sheet: FieldSheet, placement: Placement, species: np.ndarray, mapped_species: np.ndarray, usable: np.ndarray
) -> Remarked[Strata]:
    """`species` names each plot's, and `mapped_species` each stand's on the map; `usable` marks the estimated plots."""
    remarks, given, stand = Remarks(), sheet.by_plot("stratum"), placement.stand_of_plot
    if placement.stands is None:
        labels = given if "stratum" in sheet.readings.values else np.full(sheet.plots, tr("all"), dtype=object)
        of_plot, names = _numbered(labels)
        return remarks.on(Strata(names, of_plot, np.empty(0, dtype=int), _areas_in_sheet(sheet, of_plot, len(names))))
    readings, first = placement.stands.readings, placement.first_rows
    plots_in_stand = np.bincount(stand[usable & (stand >= 0)], minlength=placement.count)
    if "stratum" in readings.values or "stratum" in sheet.readings.values:
        labels = _or_from_plots(readings["stratum"][first], given, stand)
    elif (plots_in_stand >= 2).all():
        labels = np.array([label_of(readings, row) for row in first], dtype=object)
        remarks.say(tr("There is no stratum column, so each stand is a stratum."))
    else:
        labels = _or_from_plots(mapped_species, species, stand)
        if len(set(species)) == 1:
            labels[pd.isna(labels)] = species[0] or tr("all")
        remarks.say(
            tr("There is no stratum column and some stands have under two plots, so each species is a stratum.")
        )
    of_stand, names = _numbered(labels)
    of_plot = np.where(stand >= 0, of_stand[stand], -1)
    areas = pd.Series(placement.areas()).groupby(of_stand).sum(min_count=1).reindex(range(len(names))).to_numpy()
    if np.isnan(areas).all():
        areas = _areas_in_sheet(sheet, of_plot, len(names))
    return remarks.on(Strata(names, of_plot, of_stand, areas))


def species_on_map(placement: Placement, catalogue: Catalogue, choices: SpeciesChoices) -> np.ndarray:
    """Each stand's species by its usual name, else as it is written."""
    if placement.stands is None:
        return np.empty(0, dtype=object)
    readings = placement.stands.readings.spread(placement.first_rows)
    regions = placement.stands.region[placement.first_rows]
    names = identify_species(readings, regions, catalogue, choices).species_names()
    return np.where(pd.isna(names), readings["species"], names)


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
