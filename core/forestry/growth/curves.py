"""The stands' growth curves, and their stocks at any age."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ...ground.variables import FACTORS
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..inventory.inventory import Inventory
from ..inventory.readings import Readings
from ..stock.evaluate import HIGHEST_USUAL_STOCK, AppliedModel, Stock, evaluate
from ..stock.inputs import range_notes
from ..stock.parts import joined, rows_of
from ..textbook.growth import dominant_height
from .curve import Curve, GrowthChoices


class State(NamedTuple):
    stock: Stock
    inventory: Inventory
    # What the stock that the models gave was multiplied by; 1 where it is the growth model's own.
    ratio: np.ndarray

    @property
    def ba(self) -> np.ndarray:
        return self.inventory.readings["ba"]


class Curves:
    def __init__(self, inventory: Inventory, catalogue: Catalogue, choices: GrowthChoices, base: Stock | None) -> None:
        """No stand has a curve yet: `choose_curves` gives them."""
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

    @property
    def site(self) -> np.ndarray:
        return self.start["site"]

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
