"""The one chain: inputs -> stem -> above ground -> + roots -> x carbon fraction -> x 44/12.

A model enters at its own point, and a step that it covers is never applied again.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..catalogue.formula import Formula
from ..catalogue.model import COMPARTMENTS, Equations
from ..inventory.inventory import Trees

# CDM AR-TOOL14 v4.2.
DEFAULTS = {
    name: Formula(text, ["agb"], name)
    for name, text in {
        "bef": "1.15",
        "root_ratio": "exp(-1.085 + 0.9256 * ln(agb)) / agb",
        "carbon_fraction": "0.47",
        "co2_factor": "44 / 12",
    }.items()
}
COMPARTMENT_FIELDS = dict(zip(COMPARTMENTS, ("c_wood_tha", "c_bark_tha", "c_brch_tha", "c_leaf_tha"), strict=True))
_SPLIT_ROUNDS = 40
# Among the inputs: the part of a mixed plot that one species is.
SHARE = "plot_share"


@dataclass
class Draw:
    """One batch of a simulation: arrays of shape (draws, 1), the same for every stand."""

    coefficients: dict[str, Any] = field(default_factory=dict)
    model_errors: dict[str, Any] = field(default_factory=dict)
    user_errors: dict[str, Any] = field(default_factory=dict)


def solve_per_hectare(
    equations: Equations, inputs: Mapping[str, Any], trees: Trees | None, draw: Draw
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The equations' values for the mean tree or the stand, and their amounts in tonnes or m³ per hectare."""
    unit = equations.model.unit
    scope = equations.solve(inputs, draw.coefficients, draw.model_errors)
    names = [name for name in ("volume", "stem", "above", "total", *COMPARTMENTS) if name in equations.formulas]
    names += ["roots"] if equations.has_root_equation else []
    if unit.per_tree and trees is not None:
        own = {name: values[..., trees.plot] for name, values in inputs.items()}
        own |= {"dap": trees.dap, "dg": trees.dap, "ht": trees.ht}
        for name in trees.own.keys() & set(equations.inputs):
            each_own = trees.own[name] * draw.user_errors.get(name, 1.0)
            own[name] = np.where(np.isnan(each_own), own[name], each_own)
        stems = equations.solve(own, draw.coefficients, draw.model_errors)
        # A negative tree must fail its plot, not vanish in the sum.
        each = {name: np.where(stems[name] < 0, np.nan, stems[name]) * unit.scale for name in names}
        return scope, {name: trees.total(values, len(inputs["n"])) for name, values in each.items()}
    scale = unit.scale * inputs["n"] if unit.per_tree else unit.scale
    return scope, {name: scope[name] * scale for name in names}


class Chain:
    """The chain for stands that share their equations. `inputs` holds the user's factors too, NaN where not given."""

    def __init__(
        self, equations: Equations, inputs: Mapping[str, Any], trees: Trees | None = None, draw: Draw | None = None
    ) -> None:
        self.equations, self.inputs, self.draw = equations, inputs, draw or Draw()
        # Filled by `results`, for the checks and the worked example.
        self.factors: dict[str, Any] = {}
        self.stem: Any = None
        self.own_fraction: Any = 1.0
        # An equation that reads the density, as Chave's does, takes its error as well.
        if "density" in equations.inputs and "density" in self.draw.user_errors:
            inputs = {**inputs, "density": inputs["density"] * self.draw.user_errors["density"]}
        with np.errstate(all="ignore"):
            self.scope, self.amounts = solve_per_hectare(equations, inputs, trees, self.draw)

    def results(self, pools: str) -> dict[str, Any]:
        with np.errstate(all="ignore"):
            return self._results(pools)

    def _results(self, pools: str) -> dict[str, Any]:
        model = self.equations.model
        # A model that predicts carbon goes back to dry mass through its own fraction, not the user's.
        self.own_fraction = self._formula("carbon_fraction")(self.scope) if model.unit.carbon else 1.0
        mass = {name: value / self.own_fraction for name, value in self.amounts.items() if name != "volume"}
        stem, results = mass.get("stem"), {}
        if model.enters == "volume":
            volume = results["vol_m3ha"] = self.amounts["volume"] if "volume" in self.amounts else self.inputs["volume"]
            if "bcef" in self.equations.factors:
                above = volume * self._factor("bcef")
            else:
                stem = volume * self._factor("density")
                above = stem * self._factor("bef")
        elif model.enters == "stem":
            above = stem * self._factor("bef")
        elif model.enters == "above":
            above = mass["above"]
        else:
            above = self._without_roots(mass["total"])
            stem = above / self._factor("bef") if "bef" in self.equations.factors else stem
        below = above * self._root_ratio(above)
        fraction = self._factor("carbon_fraction")
        results |= {"agb_tha": above, "bgb_tha": below, "c_ag_tha": above * fraction, "c_bg_tha": below * fraction}
        results |= {column: mass[name] * fraction for name, column in COMPARTMENT_FIELDS.items() if name in mass}
        results["c_tha"] = (stem if pools == "stem" else above if pools == "above" else above + below) * fraction
        results["co2e_tha"] = results["c_tha"] * self._factor("co2_factor")
        self.stem = stem
        return results

    def _without_roots(self, total: Any) -> Any:
        # The default root ratio depends on the mass above ground, which is what is sought.
        above = total
        for _ in range(_SPLIT_ROUNDS if "agb" in self._formula("root_ratio").names else 1):
            above = total / (1 + self._root_ratio(above))
        return above

    def _root_ratio(self, above: Any) -> Any:
        self.scope["agb"] = np.maximum(above, 1e-12)
        return self._factor("root_ratio")

    def _formula(self, name: str) -> Formula:
        return self.equations.factors.get(name) or DEFAULTS[name]

    def _whole_plot(self) -> dict[str, Any]:
        """A class of volume or biomass is the plot's, not that of each species in it."""
        if SHARE not in self.inputs:
            return self.scope
        return self.scope | {
            name: self.scope[name] / self.inputs[SHARE] for name in ("volume", "agb") if name in self.scope
        }

    def _factor(self, name: str) -> Any:
        value: Any = np.nan
        if name in self.equations.factors or name in DEFAULTS:
            scope = self._whole_plot() if self._formula(name).stepped else self.scope
            # The ratio of a plot's sums, not that of its mean tree.
            by_sums = name == "root_ratio" and self.equations.has_root_equation
            value = self._formula(name)(self.amounts if by_sums else scope)
            if name in self.draw.model_errors and name not in self.draw.user_errors:
                value = value * self.draw.model_errors[name]
        if name in self.inputs:
            value = np.where(np.isnan(self.inputs[name]), value, self.inputs[name])
        if name in self.draw.user_errors:
            value = value * self.draw.user_errors[name]
        if name == "bef" and (self.draw.model_errors or self.draw.user_errors or self.draw.coefficients):
            value = np.maximum(value, 1)
        self.factors[name] = value
        return value
