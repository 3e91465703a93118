"""Chooses each stand's growth curve, and what it starts from."""

from dataclasses import replace

import numpy as np

from ...ground.errors import InputError
from ...ground.variables import FACTORS
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.inventory import ForestType, Inventory
from ..inventory.land import land_classes
from ..stock.evaluate import Stock
from ..stock.inputs import Inputs
from ..stock.used_inputs import UsedInputs, lacking_details, note_misfit
from .curve import Curve, GrowthChoices, curves_for
from .curves import Curves

# A stand with no stock is a new planting up to this age; an older one has been cut, and starts again.
NEWLY_PLANTED = 1.5
# From this age a stand shows what its site can grow.
ESTABLISHED = 3


def choose_curves(
    inventory: Inventory, catalogue: Catalogue, choices: GrowthChoices, base: Stock | None, replants: bool = True
) -> Curves:
    """`base` is each stand's stock at its own age. Unless it `replants`, those that have none get no curve."""
    chosen, used = Curves(inventory, catalogue, choices, base), UsedInputs(inventory, catalogue)
    groups = [
        (rows, curves_for(forest_type, catalogue, choices), forest_type) for forest_type, rows in inventory.groups()
    ]
    unstocked = chosen.bare | _is_unmeasured_planting(chosen)
    is_forest = land_classes(inventory) != "other"
    for rows, curves, forest_type in groups:
        regrows = bool(curves) and curves[0].from_measurement
        _choose(chosen, forest_type, curves, rows[~((unstocked if regrows else chosen.bare) | chosen.held)[rows]], used)
    # The stock models note the faults of factors, at the ages where they are run.
    used.note_faults(chosen.notes, skip=FACTORS)
    chosen.curve[chosen.notes.failed()] = -1
    for rows, curves, forest_type in groups if replants else ():
        if curves and curves[0].from_measurement:
            _regrow(chosen, rows[(unstocked & is_forest)[rows]], rows[chosen.curve[rows] >= 0], curves[0])
        elif forest_type.species:
            chosen.notes.add("stays_bare", rows[chosen.bare[rows]])
    return chosen


def _is_unmeasured_planting(chosen: Curves) -> np.ndarray:
    if chosen.base is None:
        return chosen.bare
    is_young = chosen.inventory.readings["age"] <= NEWLY_PLANTED
    found = is_young & (chosen.base.notes.has("missing_input") | (chosen.base.values["c_tha"] == 0))
    if found.any() and chosen.inventory.age_doubt:
        raise InputError(chosen.inventory.age_doubt)
    return found


def _choose(chosen: Curves, forest_type: ForestType, curves: list[Curve], rows: np.ndarray, used: UsedInputs) -> None:
    if forest_type.species is None and not curves:
        used.need_species(rows)
        return
    inputs, left, lacking = used.inputs(rows, forest_type.species), np.ones(len(rows), dtype=bool), []
    for curve in curves:
        values = _start_values(chosen, curve, inputs)
        gaps = [(curve.equations.model.id, name, np.isnan(column)) for name, column in values.items()]
        ready = left & ~np.logical_or.reduce([gap for _, _, gap in gaps])
        if curve.from_measurement and chosen.base and (unknown := left & chosen.base.failed[rows]).any():
            # The estimate's own reason is the one to give.
            chosen.notes.absorb(chosen.base.notes.spread(rows[unknown]), rows[unknown])
            ready, left = ready & ~unknown, left & ~unknown
        if ready.any():
            _assign(chosen, curve, inputs, ready, values)
        lacking += gaps
        left &= ~ready
    if not lacking:
        chosen.notes.add("no_growth_model", rows, forest_type.species.name if forest_type.species else "")
    elif left.any():
        chosen.notes.add("missing_input", rows[left], lacking_details(lacking, left))
    used.close(inputs, chosen.notes)


def _start_values(chosen: Curves, curve: Curve, inputs: Inputs) -> dict[str, np.ndarray]:
    equations = curve.equations
    reads = {*equations.inputs, *(equations.ba_growth.names if equations.ba_growth else ())}
    values = {"age": inputs["age"]} | {name: inputs[name] for name in equations.starts if name != "agb"}
    if "agb" in equations.starts:
        is_known = chosen.base is not None and curve.from_measurement
        values["agb"] = (
            chosen.base.values["agb_tha"][inputs.rows] if chosen.base and is_known else blank(len(inputs.rows))
        )
    return values | ({"site": curve.site_indices(inputs, chosen.choices.site_age)} if "site" in reads else {})


def _assign(chosen: Curves, curve: Curve, inputs: Inputs, ready: np.ndarray, values: dict[str, np.ndarray]) -> None:
    rows = inputs.rows[ready]
    _take(chosen, curve, rows)
    for name, column in values.items():
        (chosen.age if name == "age" else chosen.start[name])[rows] = column[ready]
        inputs.use(name, ready)
    if "site" in values:
        stated = ~np.isnan(inputs["site"])
        inputs.use("hdom", ready & ~stated)
        chosen.notes.add("derived", inputs.rows[ready & ~stated], "site: hdom, age")
        rows = inputs.rows[ready & stated]
        if chosen.choices.site_age:
            chosen.notes.add(*(("derived", rows, "site: site_age") if curve.guide else ("no_site_curve", rows, "")))
        elif curve.base_age:
            chosen.notes.add("site_base", rows, f"months={12 * curve.base_age:.4g}")


def _take(chosen: Curves, curve: Curve, rows: np.ndarray) -> None:
    chosen.curve[rows] = len(chosen.curves)
    chosen.curves.append(curve)
    note_misfit(chosen.notes, rows, curve.equations.model, curve.forest_type)
    if curve.zone and not chosen.choices.zone:
        chosen.notes.add("assumed_zone", rows, curve.zone)


def _regrow(chosen: Curves, rows: np.ndarray, peers: np.ndarray, first: Curve) -> None:
    """Stands with no stock follow the middle one of their species, else the level of its curve."""
    if not len(rows):
        return
    age = chosen.inventory.readings["age"][rows]
    chosen.from_nothing[rows], chosen.bare[rows] = chosen.bare[rows], False
    chosen.age[rows] = np.where(age <= NEWLY_PLANTED, age, 0)
    chosen.notes.items = chosen.notes.without(np.isin(np.arange(len(chosen.age)), rows), ["no_trees"]).items
    has_level = not first.equations.starts and "site" not in first.equations.inputs
    established = peers[chosen.age[peers] >= ESTABLISHED]
    peers = established if len(established) or has_level else peers
    stocks = (
        chosen.state(peers, np.full(len(peers), np.median(chosen.age[peers]))).stock.values["c_tha"]
        if len(peers)
        else blank(0)
    )
    if len(ranked := peers[stocks > 0][np.argsort(stocks[stocks > 0])]):
        model = ranked[(len(ranked) - 1) // 2]
        chosen.like[rows], chosen.curve[rows] = model, chosen.curve[model]
        chosen.notes.add("regrown", rows, chosen.inventory.label(model))
    elif has_level:
        _take(chosen, replace(first, from_measurement=False), rows)
        chosen.notes.add("regrown", rows, first.equations.model.id)
    else:
        chosen.notes.add("nothing_to_follow", rows)
