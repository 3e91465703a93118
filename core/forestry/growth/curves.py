"""Each stand's growth curve: its model, what it starts from, and its stock at any age."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...ground.errors import InputError
from ...ground.notes import Notes
from ...ground.variables import FACTORS
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.inventory import ForestType, Inventory
from ..inventory.land import land_classes
from ..inventory.readings import Readings
from ..stock.evaluate import HIGHEST_USUAL_STOCK, AppliedModel, Stock, evaluate
from ..stock.inputs import Inputs, range_notes
from ..stock.parts import joined, rows_of
from ..stock.used_inputs import UsedInputs, lacking_details, note_misfit
from ..textbook.growth import dominant_height
from .curve import Curve, GrowthChoices, curves_for

# A stand with no stock is a new planting up to this age; an older one has been cut, and starts again.
NEWLY_PLANTED = 1.5
# From this age a stand shows what its site can grow.
ESTABLISHED = 3


class State(NamedTuple):
    stock: Stock
    inventory: Inventory
    # What the stock that the models gave was multiplied by; 1 where it is the growth model's own.
    ratio: np.ndarray

    @property
    def ba(self) -> np.ndarray:
        return self.inventory.readings["ba"]


class Curves:
    def __init__(
        self,
        inventory: Inventory,
        catalogue: Catalogue,
        choices: GrowthChoices,
        base: Stock | None,
        replants: bool = True,
    ) -> None:
        """`base` is each stand's stock at its own age. Unless it `replants`, those that have none get no curve."""
        self.inventory, self.catalogue, self.choices, self.base = inventory, catalogue, choices, base
        size = len(inventory)
        self.notes = inventory.notes.copy()
        self.curves: list[Curve] = []
        self.curve = np.full(size, -1)
        self.age = blank(size)
        self.start = {name: blank(size) for name in ("site", "ba", "hdom", "n", "agb")}
        self.bare = self.notes.has("no_trees")
        # A default stock is the same at any age.
        self.held = base.notes.has("intact_stock") | base.notes.has("own_stock") if base else self.bare & False
        self.notes.items += base.notes.without(~self.held).items if base else []
        # The stand whose growth each follows: itself, unless it has no stock yet.
        self.like = np.arange(size)
        # Those that hold nothing at the start, and grow from there.
        self.from_nothing = np.zeros(size, dtype=bool)
        used = UsedInputs(inventory, catalogue)
        groups = [
            (rows, curves_for(forest_type, catalogue, choices), forest_type) for forest_type, rows in inventory.groups()
        ]
        unstocked = self.bare | self._is_unmeasured_planting()
        is_forest = land_classes(inventory) != "other"
        for rows, curves, forest_type in groups:
            regrows = bool(curves) and curves[0].from_measurement
            self._choose(forest_type, curves, rows[~((unstocked if regrows else self.bare) | self.held)[rows]], used)
        # The stock models note the faults of factors, at the ages where they are run.
        used.note_faults(self.notes, skip=FACTORS)
        self.curve[self.notes.failed()] = -1
        for rows, curves, forest_type in groups if replants else ():
            if curves and curves[0].from_measurement:
                self._regrow(rows[(unstocked & is_forest)[rows]], rows[self.curve[rows] >= 0], curves[0])
            elif forest_type.species:
                self.notes.add("stays_bare", rows[self.bare[rows]])

    @property
    def site(self) -> np.ndarray:
        return self.start["site"]

    def _is_unmeasured_planting(self) -> np.ndarray:
        if self.base is None:
            return self.bare
        is_young = self.inventory.readings["age"] <= NEWLY_PLANTED
        found = is_young & (self.base.notes.has("missing_input") | (self.base.values["c_tha"] == 0))
        if found.any() and self.inventory.age_doubt:
            raise InputError(self.inventory.age_doubt)
        return found

    def _choose(self, forest_type: ForestType, curves: list[Curve], rows: np.ndarray, used: UsedInputs) -> None:
        if forest_type.species is None and not curves:
            used.need_species(rows)
            return
        inputs, left, lacking = used.inputs(rows, forest_type.species), np.ones(len(rows), dtype=bool), []
        for curve in curves:
            values = self._start_values(curve, inputs)
            gaps = [(curve.equations.model.id, name, np.isnan(column)) for name, column in values.items()]
            ready = left & ~np.logical_or.reduce([gap for _, _, gap in gaps])
            if curve.from_measurement and self.base and (unknown := left & self.base.failed[rows]).any():
                # The estimate's own reason is the one to give.
                self.notes.absorb(self.base.notes.spread(rows[unknown]), rows[unknown])
                ready, left = ready & ~unknown, left & ~unknown
            if ready.any():
                self._assign(curve, inputs, ready, values)
            lacking += gaps
            left &= ~ready
        if not lacking:
            self.notes.add("no_growth_model", rows, forest_type.species.name if forest_type.species else "")
        elif left.any():
            self.notes.add("missing_input", rows[left], lacking_details(lacking, left))
        used.close(inputs, self.notes)

    def _start_values(self, curve: Curve, inputs: Inputs) -> dict[str, np.ndarray]:
        equations = curve.equations
        reads = {*equations.inputs, *(equations.ba_growth.names if equations.ba_growth else ())}
        values = {"age": inputs["age"]} | {name: inputs[name] for name in equations.starts if name != "agb"}
        if "agb" in equations.starts:
            is_known = self.base is not None and curve.from_measurement
            values["agb"] = (
                self.base.values["agb_tha"][inputs.rows] if self.base and is_known else blank(len(inputs.rows))
            )
        return values | ({"site": curve.site_indices(inputs, self.choices.site_age)} if "site" in reads else {})

    def _assign(self, curve: Curve, inputs: Inputs, ready: np.ndarray, values: dict[str, np.ndarray]) -> None:
        rows = inputs.rows[ready]
        self._take(curve, rows)
        for name, column in values.items():
            (self.age if name == "age" else self.start[name])[rows] = column[ready]
            inputs.use(name, ready)
        if "site" in values:
            stated = ~np.isnan(inputs["site"])
            inputs.use("hdom", ready & ~stated)
            self.notes.add("derived", inputs.rows[ready & ~stated], "site: hdom, age")
            rows = inputs.rows[ready & stated]
            if self.choices.site_age:
                self.notes.add(*(("derived", rows, "site: site_age") if curve.guide else ("no_site_curve", rows, "")))
            elif curve.base_age:
                self.notes.add("site_base", rows, f"months={12 * curve.base_age:.4g}")

    def _take(self, curve: Curve, rows: np.ndarray) -> None:
        self.curve[rows] = len(self.curves)
        self.curves.append(curve)
        note_misfit(self.notes, rows, curve.equations.model, curve.forest_type)
        if curve.zone and not self.choices.zone:
            self.notes.add("assumed_zone", rows, curve.zone)

    def _regrow(self, rows: np.ndarray, peers: np.ndarray, first: Curve) -> None:
        """Stands with no stock follow the middle one of their species, else the level of its curve."""
        if not len(rows):
            return
        age = self.inventory.readings["age"][rows]
        self.from_nothing[rows], self.bare[rows] = self.bare[rows], False
        self.age[rows] = np.where(age <= NEWLY_PLANTED, age, 0)
        self.notes.items = self.notes.without(np.isin(np.arange(len(self.age)), rows), ["no_trees"]).items
        has_level = not first.equations.starts and "site" not in first.equations.inputs
        established = peers[self.age[peers] >= ESTABLISHED]
        peers = established if len(established) or has_level else peers
        stocks = (
            self.state(peers, np.full(len(peers), np.median(self.age[peers]))).stock.values["c_tha"]
            if len(peers)
            else blank(0)
        )
        if len(ranked := peers[stocks > 0][np.argsort(stocks[stocks > 0])]):
            model = ranked[(len(ranked) - 1) // 2]
            self.like[rows], self.curve[rows] = model, self.curve[model]
            self.notes.add("regrown", rows, self.inventory.label(model))
        elif has_level:
            self._take(replace(first, from_measurement=False), rows)
            self.notes.add("regrown", rows, first.equations.model.id)
        else:
            self.notes.add("nothing_to_follow", rows)

    def constant(self, name: str) -> np.ndarray:
        """A field of the stands that do not grow: zero if bare, and NaN for those that grow."""
        held = np.where(self.held, self.base.values.get(name, np.nan), np.nan) if self.base else np.nan
        return np.where(self.bare, 0.0, held)

    def model_ids(self) -> np.ndarray:
        return np.array([*(curve.equations.model.id for curve in self.curves), None], dtype=object)[self.curve]

    def footings(self, stands: np.ndarray, elapsed: np.ndarray) -> np.ndarray:
        """What the figures rest on after so many years, unless their notes tell of something weaker."""
        kinds = [
            "carried" if curve.from_measurement else "projected" if curve.equations.starts else "modelled"
            for curve in self.curves
        ]
        found = np.array([*kinds, "projected"], dtype=object)[self.curve[stands]]
        return np.where(found == "carried", np.where(elapsed == 0, "measured", "projected"), found)

    def ratios(self, stands: np.ndarray, ages: np.ndarray) -> tuple[np.ndarray, Notes]:
        """How many times its own stock each stand holds at these ages. NaN for one that has no curve."""
        ratio, notes = blank(len(stands)), Notes(len(stands))
        for index, curve in enumerate(self.curves):
            rows, enters = np.flatnonzero(self.curve[stands] == index), curve.equations.model.enters
            scope = self.grown(curve, stands[rows], np.maximum(ages[rows], 1e-6))
            with np.errstate(all="ignore"):
                ratio[rows] = scope[enters] / self.grown(curve, stands[rows], scope["start_age"])[enters]
            note_limits(notes, rows, curve, scope, ratio[rows] * scope[enters])
        return ratio, notes

    def applied(self) -> list[AppliedModel]:
        """The growth models and guide curves, in the form that the run record takes."""
        used = ((curve, each) for curve in self.curves for each in (curve.equations, curve.guide) if each)
        return [
            AppliedModel(each, curve.forest_type, curve.zone, np.empty(0, dtype=int), {}, None) for curve, each in used
        ]

    def grown(self, curve: Curve, stands: np.ndarray, ages: np.ndarray) -> dict[str, np.ndarray]:
        """The stands' variables at these ages, and the values of the model's equations."""
        equations, stands = curve.equations, self.like[stands]
        values = {"age": ages, "site": self.site[stands], "ba": blank(len(ages)), "start_age": self.age[stands]}
        values |= {f"start_{name}": self.start[name][stands] for name in equations.starts}
        if equations.ba_growth:
            values["ba"] = equations.ba_growth({**equations.coefficients, **values, "months": ages * 12})
        if curve.guide and curve.base_age:
            values["hdom"] = dominant_height(values["site"], curve.height(ages), curve.height(curve.base_age))
        scope = equations.solve(values)
        return scope | {name: scope[f"new_{name}"] for name in ("ba", "hdom") if f"new_{name}" in scope}

    def yields(self, curve: Curve, stands: np.ndarray, ages: np.ndarray) -> np.ndarray:
        """What the model predicts, at the level of each stand where it starts from the measurement."""
        model = curve.equations.model
        values = np.asarray(self.grown(curve, stands, ages)[model.enters]) * model.unit.scale
        if not curve.from_measurement or self.base is None:
            return values
        stands = self.like[stands]
        return (
            self.base.values["c_tha"][stands]
            * values
            / (self.grown(curve, stands, self.age[stands])[model.enters] * model.unit.scale)
        )

    def state(self, stands: np.ndarray, ages: np.ndarray) -> State:
        """The stock of the given stands, which may repeat, at these ages. Each must have a curve."""
        inventory, ratio = self._grown_inventory(stands, np.maximum(ages, 1e-6))
        is_carried = np.array([curve.from_measurement for curve in self.curves], dtype=bool)[self.curve[stands]]
        carried, own = np.flatnonzero(is_carried), np.flatnonzero(~is_carried)
        parts = [(evaluate(inventory.take(own), self.catalogue, self.choices.pools, self.choices.zone), own)]
        if len(carried) and self.base:
            stock = rows_of(self.base, self.like[stands[carried]])
            stock.notes.items += inventory.notes.spread(carried).items
            parts.append((stock, carried))
        stock = joined(len(stands), parts)
        ratio[self.from_nothing[stands] & (np.abs(ages - self.age[stands]) < 1e-9)] = 0
        stock.notes.add(
            "implausible_result",
            is_carried & (stock.values["c_tha"] * ratio > HIGHEST_USUAL_STOCK),
            f"c_tha>{HIGHEST_USUAL_STOCK}",
        )
        stock.values = {name: np.where(stock.failed, np.nan, values * ratio) for name, values in stock.values.items()}
        inventory.readings.values["age"] = ages
        return State(stock, inventory, ratio)

    def _grown_inventory(self, stands: np.ndarray, ages: np.ndarray) -> tuple[Inventory, np.ndarray]:
        """The stands as their models see them at these ages, and how many times their own stock they then hold."""
        own = self.inventory.readings
        factors = Readings(own.size, {name: own[name] for name in FACTORS if name in own.values})
        factors.faults = {name: own.faults[name] for name in (*FACTORS, "species") if name in own.faults}
        readings, notes, which = factors.spread(stands), Notes(len(stands)), self.curve[stands]
        readings.values |= {name: blank(len(stands)) for name in ("age", "site", "ba", "hdom", "volume")}
        ratio = np.ones(len(stands))
        for index, curve in enumerate(self.curves):
            rows = np.flatnonzero(which == index)
            scope, enters = self.grown(curve, stands[rows], ages[rows]), curve.equations.model.enters
            for name in ("age", "site", "ba", "hdom", *(("volume",) if curve.passes_volume else ())):
                readings.values[name][rows] = scope.get(name, np.nan)
            if curve.from_measurement:
                with np.errstate(all="ignore"):
                    ratio[rows] = scope[enters] / self.grown(curve, stands[rows], scope["start_age"])[enters]
            if curve.passes_volume or curve.from_measurement:
                note_limits(notes, rows, curve, scope, ratio[rows] * scope[enters])
        forest_types = [
            c.forest_type if c.passes_volume else c.forest_type._replace(model=c.equations.model.id)
            for c in self.curves
        ]
        inventory = replace(
            self.inventory,
            readings=readings,
            forest_types=forest_types,
            type_of_row=which,
            notes=notes,
            age_doubt=None,
            use=None,
        )
        return inventory, ratio


def note_limits(notes: Notes, rows: np.ndarray, curve: Curve, scope: dict[str, np.ndarray], amount: np.ndarray) -> None:
    for outside, detail in range_notes(curve.equations, scope.__getitem__):
        notes.add("out_of_range", rows[outside], detail)
    for check in curve.equations.checks:
        notes.add(check.code, rows[np.broadcast_to(check.when(scope) != 0, rows.shape)], check.detail)
    notes.add("not_physical", rows[~(np.isfinite(amount) & (amount >= 0))])
