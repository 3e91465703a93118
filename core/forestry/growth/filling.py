"""A figure for a stand that was not measured."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ...ground.variables import FACTORS
from ..inventory.land import land_classes
from ..inventory.readings import Readings
from ..stock.chain import Chain
from ..stock.defaults import Defaults
from ..stock.evaluate import HIGHEST_USUAL_STOCK, AppliedModel, Stock, evaluate
from ..stock.footing import footings
from ..stock.parts import empty_stock, rows_of
from ..stock.used_inputs import note_misfit
from .curve import Curve, curves_for
from .curve_choice import ESTABLISHED, NEWLY_PLANTED
from .curves import Curves, note_limits
from .figures import Figures

# What a stand may fail on and still be filled. A wrong value is to be corrected, not covered.
LACKS = (
    "missing_input",
    "not_measured",
    "no_species",
    "unknown_species",
    "no_region",
    "no_model",
    "no_plots",
    "other_land",
)


class _Level(NamedTuple):
    """A species' curve, through the stocks of its measured stands."""

    # The middle stand, whose pools and curve are followed, and the estate's stock over that curve.
    like: int
    factor: float
    stands: int


class Filler:
    def __init__(self, curves: Curves, base: Stock, defaults: Defaults, stand: np.ndarray) -> None:
        """`stand` is each row's, since one may have several visits."""
        self.curves, self.base, self.defaults, self._stand = curves, base, defaults, stand
        everywhere, is_stocked = np.ones(base.notes.size, dtype=bool), base.values["c_tha"] > 0
        # A measured row may stand for a later rotation too, of which its measures say nothing.
        notes = base.notes.without(is_stocked) + curves.inventory.notes.without(~is_stocked)
        self._own_notes = notes.without(everywhere, (*LACKS, "no_trees", "doubtful_zero"))
        self._own_notes.add(
            "doubtful_zero", base.notes.has("not_measured") & (land_classes(curves.inventory) != "native")
        )
        self._is_measured = footings(base.notes, is_stocked) == "measured"
        # The curves that gave their own level, for the run record.
        self.applied: list[AppliedModel] = []

    def can_fill(self, rows: np.ndarray) -> np.ndarray:
        return ~self._own_notes.failed()[rows]

    def fill(self, rows: np.ndarray, ages: np.ndarray) -> Figures:
        """Each row must be one that `can_fill`."""
        inventory, by_class = self.curves.inventory, self.defaults.serves(rows)
        places = np.flatnonzero(by_class)
        parts = [(Figures.of(self.defaults.stock(rows[places])), places)]
        kinds = inventory.type_of_row[rows]
        for kind in np.unique(kinds[~by_class]):
            places = np.flatnonzero(~by_class & (kinds == kind))
            parts.append((self._by_age(int(kind), rows[places], ages[places]), places))
        figures = Figures.joined(len(rows), parts)
        figures.stock.notes.items += self._own_notes.spread(rows).items
        figures.stock.notes.add("implausible_result", figures.stock.values["c_tha"] > HIGHEST_USUAL_STOCK)
        figures.scale(1.0)
        return figures

    def _by_age(self, kind: int, rows: np.ndarray, ages: np.ndarray) -> Figures:
        curves, forest_type = self.curves, self.curves.inventory.forest_types[kind]
        if forest_type.species is None:
            unknown = rows_of(self.base, rows)
            unknown.notes.add("no_species", ~unknown.notes.failed())
            return Figures.of(unknown)
        found, aged = curves_for(forest_type, curves.catalogue, curves.choices), np.flatnonzero(ages >= 0)
        lacking = empty_stock(self.base.pools, len(rows))
        if not found:
            lacking.notes.add("no_growth_model", np.arange(len(rows)), forest_type.species.name)
            return Figures.of(lacking)
        lacking.notes.add("missing_input", ~(ages >= 0), "age")
        level, years = self._level(kind), np.maximum(ages[aged], 1e-6)
        grown = self._at_level(level, years) if level else self._at_own_level(found[0], rows[aged], years)
        grown.kept[:] = 0
        return Figures.joined(len(rows), [(Figures.of(lacking), np.arange(len(rows))), (grown, aged)])

    def _level(self, kind: int) -> _Level | None:
        curves, stocks = self.curves, self.base.values["c_tha"]
        peers = np.flatnonzero((curves.inventory.type_of_row == kind) & (curves.curve >= 0) & self._is_measured)
        is_established = curves.age[peers] >= ESTABLISHED
        peers = peers[is_established if is_established.any() else curves.age[peers] >= NEWLY_PLANTED]
        at_one_age = stocks[peers] * curves.ratios(peers, np.full(len(peers), ESTABLISHED))[0]
        ranked = peers[at_one_age > 0][np.argsort(at_one_age[at_one_age > 0])]
        if not len(ranked):
            return None
        like = int(ranked[(len(ranked) - 1) // 2])
        shape = curves.ratios(np.full(len(ranked), like), curves.age[ranked])[0]
        weights = np.nan_to_num(curves.inventory.readings["area"][ranked], nan=1.0)
        return _Level(
            like,
            float(weights @ stocks[ranked] / (weights @ shape) / stocks[like]),
            len(np.unique(self._stand[ranked])),
        )

    def _at_level(self, level: _Level, ages: np.ndarray) -> Figures:
        like, curve = np.full(len(ages), level.like), self.curves.curves[self.curves.curve[level.like]]
        ratio, notes = self.curves.ratios(like, ages)
        values = {name: column[like] for name, column in self.base.values.items()}
        figures = self._modelled(curve, Stock(self.base.pools, notes, values), f"stands={level.stands}")
        figures.source = like
        figures.scale(ratio * level.factor)
        return figures

    def _at_own_level(self, curve: Curve, rows: np.ndarray, ages: np.ndarray) -> Figures:
        equations, inventory, choices = curve.equations, self.curves.inventory.take(rows), self.curves.choices
        stock, everywhere = empty_stock(self.base.pools, len(rows)), np.arange(len(rows))
        if set(equations.starts) - {"agb"}:
            stock.notes.add("nothing_to_follow", everywhere)
            return Figures.of(stock)
        factors = {name: inventory.readings[name] for name in FACTORS if name in inventory.readings.values}
        inputs = {"age": ages, "site": inventory.readings["site"], "start_age": 0 * ages, "start_agb": 0 * ages}
        scope = equations.solve(inputs)
        if curve.passes_volume:
            readings = Readings(len(rows), {**factors, "age": ages, "volume": scope["volume"]})
            automatic = [each._replace(model=None) for each in inventory.forest_types]
            grown = replace(inventory, readings=readings, notes=Notes(len(rows)), forest_types=automatic)
            stock = evaluate(grown, self.curves.catalogue, choices.pools, choices.zone)
            self.applied += stock.applied
        elif stock.pools == "stem" and not equations.has_stem:
            stock.notes.add("no_stem", everywhere, equations.model.id)
        else:
            stock.values |= Chain(equations, inputs | factors).results(stock.pools)
        note_limits(stock.notes, everywhere, curve, scope, scope[equations.model.enters])
        stock.notes.add("missing_input", np.isnan(inputs["site"]) & ("site" in equations.inputs), "site")
        self.applied.append(AppliedModel(equations, curve.forest_type, curve.zone, everywhere[:0], {}, None))
        return self._modelled(curve, stock, equations.model.id)

    def _modelled(self, curve: Curve, stock: Stock, level: str) -> Figures:
        everywhere, model = np.arange(stock.notes.size), curve.equations.model
        stock.notes.add("filled", everywhere, level)
        note_misfit(stock.notes, everywhere, model, curve.forest_type)
        if curve.zone and not self.curves.choices.zone:
            stock.notes.add("assumed_zone", everywhere, curve.zone)
        figures = Figures.of(replace(stock, applied=[], stored_ids=np.full(len(everywhere), model.id, dtype=object)))
        figures.growth_model[:] = model.id
        return figures
