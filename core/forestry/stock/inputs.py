"""A group of stands' variables as the equations see them, with the missing ones derived.

A derivation or a faulty cell is noted only on the stands whose model comes to use it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...ground.notes import Notes
from ..catalogue.library import Catalogue
from ..catalogue.model import Equations
from ..catalogue.species import Species
from ..inventory.inventory import Inventory
from ..textbook.mensuration import basal_area, diameter_from_girth, quadratic_diameter, stocking, tree_basal_area
from .chain import Draw, solve_per_hectare

DEFAULT_FORM_FACTOR = 0.5
_FORM_FACTOR_GENERA = {"pinus", "eucalyptus"}
# Stands in for a rejected cell, so that the stand fails on it instead of sliding to another model.
_PLACEHOLDER = 1.0


class Derivation(NamedTuple):
    target: str
    rows: np.ndarray
    code: str
    detail: str
    sources: tuple[str, ...]


def range_notes(equations: Equations, value_of: Callable[[str], np.ndarray]) -> list[tuple[np.ndarray, str]]:
    found = []
    for name, (low, high) in equations.ranges.items():
        values = value_of("age") * 12 if name == "months" else value_of(name)
        # The slack keeps an age that was converted from months inside its own limit.
        found.append(((values < low - 1e-9) | (values > high + 1e-9), f"{name} {low:g}-{high:g}"))
    return found


class Inputs:
    def __init__(
        self,
        inventory: Inventory,
        rows: np.ndarray,
        species: Species | None,
        catalogue: Catalogue,
        rejected: dict[str, np.ndarray],
    ) -> None:
        self.rows, self.species, self.catalogue = rows, species, catalogue
        self.trees = inventory.trees.of(rows) if inventory.trees else None
        self.used: dict[str, np.ndarray] = {}
        self.volume_equations: list[Equations] = []
        self._readings, self._rejected = inventory.readings, rejected
        self._values: dict[str, np.ndarray] = {}
        self._derivations: list[Derivation] = []
        self._sized = self._volumed = False

    def __getitem__(self, name: str) -> np.ndarray:
        if name in ("dap", "dg", "n", "ba", "volume") and not self._sized:
            self._derive_sizes()
        if name == "volume" and not self._volumed:
            self._derive_volume()
        if name == "density" and self.species and self.species.density:
            usual = np.full(len(self.rows), self.species.density)
            self._put(name, np.isnan(self.given(name)), usual, "density_assumed", f"{self.species.density:g}", ())
        # A tree equation takes the tree of mean basal area, whichever name it uses.
        return self.given("dg" if name == "dap" else name)

    def exists(self, name: str) -> bool:
        return name in self._readings.values

    def was_measured(self, name: str) -> np.ndarray:
        """And not derived, or rejected."""
        return self._readings[name][self.rows] > 0 if self.exists(name) else np.zeros(len(self.rows), dtype=bool)

    def given(self, name: str) -> np.ndarray:
        if name not in self._values:
            values = self._readings[name][self.rows] if self.exists(name) else np.full(len(self.rows), np.nan)
            if name in self._rejected:
                values[self._rejected[name][self.rows]] = _PLACEHOLDER
            self._values[name] = values
        return self._values[name]

    def sound(self, name: str) -> np.ndarray:
        """The values for a range check, which must not judge a placeholder."""
        values = self[name]
        for source in ("dg", "dap", "cap") if name in ("dap", "dg") else (name,):
            if source in self._rejected:
                values = np.where(self._rejected[source][self.rows], np.nan, values)
        return values

    def derivation_of(self, name: str) -> Derivation | None:
        """For a single stand."""
        return next((each for each in self._derivations if each.target == name and each.rows.any()), None)

    def use(self, name: str, where: np.ndarray) -> None:
        self._mark("dg" if name == "dap" else name, where)

    def _mark(self, name: str, where: np.ndarray) -> None:
        self.used[name] = self.used[name] | where if name in self.used else where

    def write_notes(self, notes: Notes) -> None:
        """Notes each derivation that was used, and marks its sources as used in turn."""
        for target, derived, code, detail, sources in reversed(self._derivations):
            if target in self.used and (where := derived & self.used[target]).any():
                notes.add(code, self.rows[where], detail)
                for source in sources:
                    self._mark(source, where)

    def _fill(
        self, target: str, sources: tuple[str, ...], compute: Callable[..., np.ndarray], code: str = "derived"
    ) -> None:
        if not all(self.exists(name) or name in self._values for name in sources):
            return
        gaps = np.isnan(self.given(target))
        if gaps.any():
            detail = f"{target}: {', '.join(sources)}" if code == "derived" else ""
            self._put(target, gaps, compute(*map(self.given, sources)), code, detail, sources)

    def _put(
        self, target: str, gaps: np.ndarray, values: np.ndarray, code: str, detail: str, sources: tuple[str, ...]
    ) -> np.ndarray:
        filled = gaps & ~np.isnan(values)
        if filled.any():
            self._values[target] = np.where(filled, values, self.given(target))
            self._derivations.append(Derivation(target, filled, code, detail, sources))
        return filled

    def _derive_sizes(self) -> None:
        self._sized = True

        self._fill("dap", ("cap",), diameter_from_girth)
        self._fill("dg", ("ba", "n"), quadratic_diameter)
        self._fill("dg", ("dap",), lambda dap: dap)
        self._fill("n", ("ba", "dg"), stocking)
        self._fill("n", ("spacing",), lambda planted: planted, "n_from_spacing")
        self._fill("dg", ("ba", "n"), quadratic_diameter)
        self._fill("ba", ("n", "dg"), basal_area)

    def _derive_volume(self) -> None:
        self._volumed = True
        for model in self.catalogue.automatic(self.species, "volume"):
            gaps = np.isnan(self.given("volume"))
            if not gaps.any():
                return
            if (equations := model.equations_for(self.species)) is None:
                continue
            volume = solve_per_hectare(equations, {name: self[name] for name in equations.inputs}, self.trees, Draw())[
                1
            ]["volume"]
            sources = tuple("dg" if name == "dap" else name for name in equations.inputs)
            filled = self._put("volume", gaps, volume, "volume_equation", model.id, sources)
            self.volume_equations += [equations] if filled.any() else []
            for outside, detail in range_notes(equations, self.sound):
                self._derivations.append(
                    Derivation("volume", filled & outside, "out_of_range", f"{model.id}: {detail}", ())
                )
        gaps = np.isnan(self.given("volume"))
        if self.species and self.species.tags & _FORM_FACTOR_GENERA and gaps.any():
            trees, own = self.trees, self.given("form_factor")
            cylinder = self["ba"] * self["ht"]
            if trees is not None:
                cylinder = trees.total(tree_basal_area(trees.dap) * trees.ht, len(self.rows))
            sources = ("ba", "ht", "form_factor")
            self._put("volume", gaps, cylinder * own, "form_factor", "", sources)
            default = DEFAULT_FORM_FACTOR
            self._put("volume", gaps & np.isnan(own), cylinder * default, "form_factor", f"{default:g}", sources)
