"""What each row's land is used for, and the true zeros that follow from it."""

import numpy as np
import pandas as pd

from ...ground.language import some, tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...ground.text import words
from ...ground.variables import TREE_MEASURES
from ...tables.arrays import mapped
from ...tables.headers import variable_of
from ...tables.layer import Layer
from ...tables.texts import read_texts
from .event_words import kind_of_event
from .inventory import ForestType, Inventory
from .readings import Readings
from .shape.groups import stand_keys
from .use_words import use_of

_CLASSES = {"planted": "planted", "harvested": "planted", "native": "native"}
_LONGEST_STATUS = 3
# Bare land needs no species and no measures.
_OF_TREES = ("species_assumed", "other_species", "not_in_table")


def with_land_use(inventory: Inventory, layer: Layer, keeps_cut_stands: bool = False) -> Remarked[Inventory]:
    """`keeps_cut_stands` leaves them as they were measured, for a run that will look at their dates."""
    inventory, remarks = inventory.copy(), Remarks()
    readings, notes = inventory.readings, inventory.notes
    is_measured = readings.has_measures()
    # A cutting date that cannot be read matters wherever it could decide the figure.
    if "cut" in readings.faults:
        notes.items += readings.faults.pop("cut").without(is_measured & (not keeps_cut_stands)).items
    use, said = _uses(inventory, layer, is_measured, remarks)
    if pd.isna(use).all():
        return remarks.on(inventory)
    is_harvested, is_open = use == "harvested", use == "open"
    if keeps_cut_stands:
        is_harvested &= _place_cuts(inventory, is_harvested & is_measured)
    is_converted = _were_stands(readings, is_open | (use == "sealed")) if keeps_cut_stands else np.zeros_like(is_open)
    bare = is_harvested | (((use == "sealed") | (is_open & ~is_measured)) & ~is_converted)
    inventory.notes = notes = notes.without(bare, _OF_TREES)
    notes.add("no_trees", bare, said[bare])
    notes.add("measures_ignored", bare & is_measured, said[bare & is_measured])
    notes.add("trees_on_open_land", is_wooded := is_open & is_measured & ~is_converted, said[is_wooded])
    for name in readings.values.keys() & {*TREE_MEASURES, "dug"} if bare.any() else ():
        readings.empty_cells(name, bare)
        readings.faults[name] = readings.faults.get(name, Notes(0)).without(bare)
    # The run's species and model are not for a road or an orchard.
    treeless = (bare & ~is_harvested) | ((use == "woody") & ~is_measured)
    if treeless.any():
        inventory.type_of_row = np.where(treeless, len(inventory.forest_types), inventory.type_of_row)
        inventory.forest_types = [*inventory.forest_types, ForestType(None)]
        readings.faults["species"] = readings.faults.get("species", Notes(0)).without(treeless)
        readings.flag("species", "other_land", treeless & ~bare, said[treeless & ~bare])
    inventory.use = use
    return remarks.on(inventory)


def _were_stands(readings: Readings, is_other: np.ndarray) -> np.ndarray:
    """Roads and pastures that had trees until their cut. One with a planting's id may have its dates by a join."""
    is_cut = is_other & (readings["cut"] >= np.fmax(readings["measured"], readings["planted"]))
    if is_cut.any():
        stand = pd.factorize(stand_keys(readings))[0]
        is_cut &= (stand < 0) | ~np.isin(stand, stand[~is_other])
    return np.asarray(is_cut)


def land_classes(inventory: Inventory) -> np.ndarray:
    """One of LAND_CLASSES, or None. A species says more than a legal name, as with eucalyptus in a reserve."""
    kinds = [each.species and ("native" if each.species.native else "planted") for each in inventory.forest_types]
    land = np.array(kinds, dtype=object)[inventory.type_of_row]
    if (use := inventory.use) is None:
        return land
    stated = mapped(use, lambda each: _CLASSES.get(each, "other"))
    decides = (stated == "other") | pd.isna(land) | ((use == "native") & inventory.of_species(lambda each: each.wild))
    decides |= (use == "planted") & ~inventory.of_species(lambda each: each.is_vegetation)
    return np.where(decides, stated, land)


def _uses(
    inventory: Inventory, layer: Layer, is_measured: np.ndarray, remarks: Remarks
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's use, and the cell that says so."""
    readings = inventory.readings
    said, has_trees = readings["use"], inventory.of_species(lambda species: True)
    said = np.where(pd.isna(said), readings["vegetation"], said) if "vegetation" in readings.values else said
    use = mapped(said, use_of)
    if unknown := [text for text in pd.unique(readings["use"][pd.isna(use) & ~is_measured & ~has_trees]) if text]:
        remarks.warn(tr("These land uses are not known, and decide nothing: {names}.", names=some(unknown)))
    # Maps often write a road or a reserve in the species column.
    if not is_measured.all():
        is_strange = readings.rejected("species") | inventory.notes.has("other_species")
        named = mapped(readings["species"], use_of)
        tells = is_strange & ~is_measured & ~pd.isna(named) & (pd.isna(use) | (use == "planted")) & (named != "planted")
        use, said = np.where(tells, named, use), np.where(tells, readings["species"], said)
    # Oaks over pasture are trees all the same.
    use[
        (use == "open")
        & ~is_measured
        & inventory.of_species(lambda species: species.region == "portugal" and species.native)
    ] = "woody"
    for name in status_columns(layer):
        status = read_texts(layer.table[name])
        is_cut = mapped(status, lambda text: len(words(text)) <= _LONGEST_STATUS and use_of(text)) == "harvested"
        is_cut &= pd.isna(use) | (use == "planted")
        is_sold = mapped(status, lambda text: len(words(text)) <= _LONGEST_STATUS and kind_of_event(text)) == "sold"
        inventory.notes.add("said_to_be_sold", is_sold, status[is_sold])
        is_doubtful = is_cut & is_measured & np.isnan(readings["cut"])
        inventory.notes.add("said_to_be_lost", is_doubtful, status[is_doubtful])
        use, said = np.where(is_cut & ~is_measured, "harvested", use), np.where(is_cut & ~is_measured, status, said)
    return use, said


def status_columns(layer: Layer) -> list[str]:
    return [name for name in layer.table.columns if variable_of(name, layer.table.columns) == "condition"]


def _place_cuts(inventory: Inventory, measured_and_cut: np.ndarray) -> np.ndarray:
    """Gives a cut of unknown date the day after the measurement. Returns the rows that no date speaks for."""
    readings = inventory.readings
    undated = measured_and_cut & np.isnan(readings["cut"]) & ~np.isnan(readings["measured"])
    if undated.any():
        readings.values["cut"] = np.where(undated, readings["measured"] + 1, readings["cut"])
        inventory.notes.add("no_cut_date", undated)
    return np.isnan(readings["cut"]) | (readings["measured"] > readings["cut"])
