"""Each stand's growth curve: its model, its site index, and its stock at any age."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ...ground.variables import FACTORS
from ...tables.arrays import blank
from ..catalogue.library import Catalogue
from ..catalogue.model import Equations
from ..inventory.inventory import ForestType, Inventory
from ..inventory.readings import Readings
from ..stock.evaluate import AppliedModel, Stock, evaluate
from ..stock.inputs import Inputs, range_notes
from ..stock.used_inputs import UsedInputs, lacking_details, note_misfit
from ..textbook.growth import dominant_height, site_index

_SEARCHED_AGES = np.geomspace(0.5, 150, 70)


@dataclass(frozen=True)
class GrowthChoices:
    """What the user chose; the catalogue decides the rest."""

    growth_model: str | None = None
    site_model: str | None = None
    # The base age of the site column, in years.
    site_age: float | None = None
    pools: str | None = None
    zone: str | None = None


@dataclass(frozen=True)
class Curve:
    equations: Equations
    forest_type: ForestType
    guide: Equations | None
    base_age: float | None

    def height(self, age: np.ndarray | float) -> np.ndarray:
        """Of the guide curve. Every stand's curve is a multiple of it."""
        if self.guide is None or self.guide.site_curve is None:
            return np.asarray(age) * np.nan
        return np.asarray(self.guide.site_curve({**self.guide.coefficients, "age": age, "months": age * 12}))

    @property
    def passes_volume(self) -> bool:
        """A plain volume goes on through the stand's stock model, as a measured one would."""
        return self.equations.model.enters == "volume" and not self.equations.factors


class State(NamedTuple):
    stock: Stock
    inventory: Inventory

    @property
    def ba(self) -> np.ndarray:
        return self.inventory.readings["ba"]


class Curves:
    def __init__(self, inventory: Inventory, catalogue: Catalogue, choices: GrowthChoices) -> None:
        self.inventory, self.catalogue, self.choices = inventory, catalogue, choices
        self.notes = inventory.notes.copy()
        self.curves: list[Curve] = []
        self.curve = np.full(len(inventory), -1)
        self.age, self.ba, self.site = (blank(len(inventory)) for _ in range(3))
        self.bare = self.notes.has("no_trees")
        used = UsedInputs(inventory, catalogue)
        for forest_type, rows in inventory.groups():
            self._choose(forest_type, rows[~self.bare[rows]], used)
        # The stock models note the faults of factors, at the ages where they are run.
        used.note_faults(self.notes, skip=FACTORS)
        self.curve[self.notes.failed()] = -1

    def _choose(self, forest_type: ForestType, rows: np.ndarray, used: UsedInputs) -> None:
        fixed = self.choices.growth_model
        models = [self.catalogue.get(fixed)] if fixed else self.catalogue.automatic(forest_type.species, "growth")
        if forest_type.species is None and not models:
            used.need_species(rows)
            return
        inputs, left, lacking = used.inputs(rows, forest_type.species), np.ones(len(rows), dtype=bool), []
        for equations in filter(None, (model.equations_for(forest_type.species) for model in models)):
            curve = self._curve(equations, forest_type)
            reads = {*equations.inputs, *(equations.ba_growth.names if equations.ba_growth else ())}
            values = {"age": inputs["age"]} | ({"ba": inputs["ba"]} if equations.ba_growth else {})
            values |= {"site": self._site_index(curve, inputs)} if "site" in reads else {}
            gaps = [(equations.model.id, name, np.isnan(column)) for name, column in values.items()]
            ready = left & ~np.logical_or.reduce([gap for _, _, gap in gaps])
            if ready.any():
                self._assign(curve, inputs, ready, values)
            lacking += gaps
            left &= ~ready
        if not lacking:
            self.notes.add("no_growth_model", rows, forest_type.species.name if forest_type.species else "")
        elif left.any():
            self.notes.add("missing_input", rows[left], lacking_details(lacking, left))
        used.close(inputs, self.notes)

    def _curve(self, equations: Equations, forest_type: ForestType) -> Curve:
        chosen = [self.catalogue.get(self.choices.site_model)] if self.choices.site_model else []
        sources = [*chosen, equations.model, *self.catalogue.automatic(forest_type.species, "site")]
        guides = (model.equations_for(forest_type.species) for model in sources)
        guide = next((each for each in guides if each and each.site_curve), None)
        return Curve(equations, forest_type, guide, equations.base_age or (guide.base_age if guide else None))

    def _site_index(self, curve: Curve, inputs: Inputs) -> np.ndarray:
        stated = inputs["site"]
        if curve.guide is None or curve.base_age is None:
            return stated
        base = curve.height(curve.base_age)
        if self.choices.site_age:
            stated = site_index(stated, curve.height(self.choices.site_age), base)
        measured = site_index(inputs["hdom"], curve.height(inputs["age"]), base)
        return np.where(np.isnan(stated), measured, stated)

    def _assign(self, curve: Curve, inputs: Inputs, ready: np.ndarray, values: dict[str, np.ndarray]) -> None:
        rows = inputs.rows[ready]
        self.curve[rows] = len(self.curves)
        self.curves.append(curve)
        starts = {"age": self.age, "ba": self.ba, "site": self.site}
        for name, column in values.items():
            starts[name][rows] = column[ready]
            inputs.use(name, ready)
        note_misfit(self.notes, rows, curve.equations.model, curve.forest_type)
        if "site" in values:
            stated = ~np.isnan(inputs["site"])
            inputs.use("hdom", ready & ~stated)
            self.notes.add("derived", inputs.rows[ready & ~stated], "site: hdom, age")
            rows = inputs.rows[ready & stated]
            if self.choices.site_age:
                self.notes.add(*(("derived", rows, "site: site_age") if curve.guide else ("no_site_curve", rows, "")))
            elif curve.base_age:
                self.notes.add("site_base", rows, f"months={12 * curve.base_age:.4g}")

    def model_ids(self) -> np.ndarray:
        return np.array([*(curve.equations.model.id for curve in self.curves), None], dtype=object)[self.curve]

    def applied(self) -> list[AppliedModel]:
        """The growth models and guide curves, in the form that the run record takes."""
        used = ((curve.forest_type, each) for curve in self.curves for each in (curve.equations, curve.guide) if each)
        return [
            AppliedModel(equations, forest_type, None, np.empty(0, dtype=int), {}, None)
            for forest_type, equations in used
        ]

    def grown(self, curve: Curve, stands: np.ndarray, ages: np.ndarray) -> dict[str, np.ndarray]:
        """The stands' variables at these ages, and the values of the model's equations."""
        equations, values = curve.equations, {"age": ages, "site": self.site[stands], "ba": blank(len(ages))}
        if equations.ba_growth:
            start = {"start_age": self.age[stands], "start_ba": self.ba[stands], "months": ages * 12}
            values["ba"] = equations.ba_growth({**equations.coefficients, **values, **start})
        if curve.guide and curve.base_age:
            values["hdom"] = dominant_height(values["site"], curve.height(ages), curve.height(curve.base_age))
        return equations.solve(values)

    def state(self, stands: np.ndarray, ages: np.ndarray) -> State:
        """The stock of the given stands, which may repeat, at these ages. Each must have a curve."""
        own = self.inventory.readings
        factors = Readings(own.size, {name: own[name] for name in FACTORS if name in own.values})
        factors.faults = {name: own.faults[name] for name in (*FACTORS, "species") if name in own.faults}
        readings, notes, which = factors.spread(stands), Notes(len(stands)), self.curve[stands]
        readings.values |= {name: blank(len(stands)) for name in ("age", "site", "ba", "hdom", "volume")}
        for index, curve in enumerate(self.curves):
            rows = np.flatnonzero(which == index)
            scope = self.grown(curve, stands[rows], ages[rows])
            for name in ("age", "site", "ba", "hdom", *(("volume",) if curve.passes_volume else ())):
                readings.values[name][rows] = scope.get(name, np.nan)
            if curve.passes_volume:
                for outside, detail in range_notes(curve.equations, scope.__getitem__):
                    notes.add("out_of_range", rows[outside], detail)
                for check in curve.equations.checks:
                    notes.add(check.code, rows[np.broadcast_to(check.when(scope) != 0, rows.shape)], check.detail)
                notes.add("not_physical", rows[~(np.isfinite(scope["volume"]) & (scope["volume"] >= 0))])
        forest_types = [
            c.forest_type if c.passes_volume else c.forest_type._replace(model=c.equations.model.id)
            for c in self.curves
        ]
        inventory = replace(
            self.inventory, readings=readings, forest_types=forest_types, type_of_row=which, notes=notes, age_doubt=None
        )
        return State(evaluate(inventory, self.catalogue, self.choices.pools, self.choices.zone), inventory)

    def crossing_ages(self) -> np.ndarray:
        """Where the mean increment of the model's own yield peaks, which is where the current one crosses it."""
        found = blank(len(self.curve))
        for index, curve in enumerate(self.curves):
            stands = np.flatnonzero(self.curve == index)
            found[stands] = self._peak(curve, stands)
        return found

    def _peak(self, curve: Curve, stands: np.ndarray) -> np.ndarray:
        def mean_increment(ages: np.ndarray) -> np.ndarray:
            return np.asarray(self.grown(curve, stands, ages)[curve.equations.model.enters] / ages)

        best, place = np.full(len(stands), -np.inf), np.zeros(len(stands), dtype=int)
        for index, age in enumerate(_SEARCHED_AGES):
            value = mean_increment(np.full(len(stands), age))
            place[value >= best * (1 - 1e-12)] = index
            best = np.fmax(best, value)
        last = len(_SEARCHED_AGES) - 1
        low, high = _SEARCHED_AGES[np.maximum(place - 1, 0)], _SEARCHED_AGES[np.minimum(place + 1, last)]
        for _ in range(14):
            middle = (low + high) / 2
            rising = mean_increment(middle + 1e-5) >= mean_increment(middle - 1e-5) * (1 - 1e-13)
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        return np.where((place > 0) & (place < last), np.round((low + high) / 2, 3), np.nan)
