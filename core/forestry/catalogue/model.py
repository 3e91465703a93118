"""One model: its file format, and its equations made ready for a species and a climate zone."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...ground.errors import ModelError
from ...ground.language import tr
from ...ground.variables import FORMULA_VARIABLES
from .formula import Formula
from .schema import START_VARIABLES, UNITS, Unit, validate
from .species import Species
from .yield_table import YieldTable

COMPARTMENTS = ("wood", "bark", "branches", "leaves")
_SECTIONS = ("coefficients", "equations", "factors", "ranges", "fit", "errors")


@dataclass(frozen=True)
class Check:
    when: Formula
    code: str
    detail: str


class Model:
    def __init__(self, data: dict[str, Any], origin: str, tag: Callable[[str], str], built_in: bool = False) -> None:
        validate(data, origin)
        self.data = data
        self.origin = origin
        self.built_in = built_in
        self.id: str = data["id"]
        self.kind: str = data.get("kind", "stock")
        self.enters: str = data.get("enters", "volume")
        self.unit: Unit = UNITS[data.get("unit", "m3/ha")]
        self.region: str | None = data.get("region")
        self.species = {tag(name) for name in data.get("species", [])}
        self._variants = [({tag(n) for n in v.get("species", [])}, v) for v in data.get("variants", [])]
        self.needs_species = any(tags for tags, _ in self._variants)
        self.zones = {zone for _, variant in self._variants for zone in variant.get("zones", [])}
        self._ready: dict[tuple[int, ...], Equations] = {}
        # Compiled now, so that a wrong formula is reported when the file is loaded.
        self._compile((0,) if self._variants else ())
        for index in range(len(self._variants)):
            self._compile((index,))

    @property
    def name(self) -> str:
        return self.text(self.data.get("name", self.id))

    @property
    def roles(self) -> set[str]:
        """A stock model that reads only age and site is a yield curve, and so a growth model too."""
        if self.kind == "curve":
            return {"curve", "growth"}
        inputs = {name for equations in self._ready.values() for name in equations.inputs}
        return {self.kind, "growth"} if self.kind == "stock" and "age" in inputs <= {"age", "site"} else {self.kind}

    @property
    def has_known_bias(self) -> bool:
        return any(check["code"] == "known_bias" for check in self.data.get("checks", []))

    def text(self, text: str) -> str:
        """Only the built-in models' prose has a translation."""
        return tr(text) if self.built_in else text

    def covers(self, species: Species | None) -> bool:
        return not self.species or (species is not None and bool(self.species & species.tags))

    def is_borrowed_by(self, species: Species | None) -> bool:
        """It serves the species only as it would the species' lender."""
        if species is None or species.lender is None:
            return False
        named = self.species or {tag for tags, _ in self._variants for tag in tags}
        return bool(named & species.lender.tags) and not named & species.tags

    def equations_for(self, species: Species | None, zone: str | None = None) -> "Equations | None":
        """The model with every variant that fits laid over it in order; None if that leaves it unfinished."""
        species = species.lender if species and self.is_borrowed_by(species) else species
        own = species.tags if species else set()
        chosen = tuple(
            index
            for index, (tags, variant) in enumerate(self._variants)
            if (not tags or tags & own) and zone in variant.get("zones", [zone])
        )
        try:
            equations = self._compile(chosen)
        except ModelError:
            return None
        return equations if self.enters == "volume" or self.enters in equations.formulas else None

    def _compile(self, chosen: tuple[int, ...]) -> "Equations":
        if chosen not in self._ready:
            self._ready[chosen] = Equations(self, [self.data, *(self._variants[index][1] for index in chosen)])
        return self._ready[chosen]


class Equations:
    def __init__(self, model: Model, layers: list[dict[str, Any]]) -> None:
        merged = {name: {k: v for layer in layers for k, v in layer.get(name, {}).items()} for name in _SECTIONS}
        self.model = model
        self.coefficients: dict[str, float] = {k.lower(): float(v) for k, v in merged["coefficients"].items()}
        self.ranges: dict[str, list[float]] = merged["ranges"]
        self.errors: dict[str, float] = merged["errors"]
        self._known = [*FORMULA_VARIABLES, *self.coefficients, *(START_VARIABLES if model.kind == "curve" else ())]
        self.formulas: dict[str, Formula] = {}
        if "table" in model.data:
            self.formulas[model.enters] = table = YieldTable(model.data["table"])
            self.ranges = table.ranges | self.ranges
        growth, site = model.data.get("growth", {}), model.data.get("site", {})
        own = [*self.coefficients, "age", "months"]
        start = ["start_age", "start_ba", "site"]
        self.ba_growth = Formula(growth["ba"], own + start, f"{model.origin}, growth") if growth else None
        self.site_curve = Formula(site["curve"], own, f"{model.origin}, site") if site else None
        self.base_age: float | None = site.get("base_age", site.get("base_months", 0) / 12) or None
        for name, text in merged["equations"].items():
            self.formulas[name.lower()] = self.compile(text, name)
            self._known.append(name.lower())
        self.factors = {name: self.compile(text, name, ["agb"]) for name, text in merged["factors"].items()}
        self.checks = [
            Check(self.compile(check["when"], "checks"), check["code"], check.get("detail", ""))
            for layer in layers
            for check in layer.get("checks", [])
        ]
        self._verify()

    def compile(self, text: object, name: str, also: Iterable[str] = ()) -> Formula:
        return Formula(str(text), [*self._known, *also], f"{self.model.origin}, {name}")

    def _verify(self) -> None:
        model, problem = self.model, None
        if model.enters != "volume" and model.enters not in self.formulas and "variants" not in model.data:
            problem = tr("[equations] needs a formula named {name}, where the model enters.", name=model.enters)
        elif (model.unit.per_tree or model.kind in ("growth", "curve")) and self.reads_volume:
            problem = tr("[equations] needs a formula named {name}, where the model enters.", name="volume")
        elif model.kind in ("growth", "curve") and not set(self.inputs) <= {
            "age",
            "site",
            "ba" if self.ba_growth else "age",
        }:
            problem = tr("a growth model may read only age, site and, with a [growth] formula, ba.")
        elif unknown := [name for name in self.errors if name not in (*self.formulas, *self.factors, "growth")]:
            problem = tr("[errors] names {name}, which is not an equation or a factor.", name=unknown[0])
        elif twice := [name for name in self.factors if name not in self.factor_names]:
            problem = tr("the factor {name} would repeat a step that the model covers. Remove it.", name=twice[0])
        if problem:
            raise ModelError(f"{model.origin}: {problem}")

    @cached_property
    def factor_names(self) -> tuple[str, ...]:
        """The steps of the chain that remain after the point where the model enters."""
        if self.model.enters == "volume":
            steps = ["bcef"] if "bcef" in self.factors else ["density", "bef"]
        else:
            splits = self.model.enters == "total" and "bef" in self.factors
            steps = ["bef"] if self.model.enters == "stem" or splits else []
        return (*steps, "root_ratio", "carbon_fraction", "co2_factor")

    @property
    def has_stem(self) -> bool:
        return "bef" in self.factor_names or "stem" in self.formulas

    @property
    def has_root_equation(self) -> bool:
        return "root_ratio" in self.factors and self.factors["root_ratio"].names == {"roots", "above"}

    @property
    def reads_volume(self) -> bool:
        return self.model.enters == "volume" and "volume" not in self.formulas

    @property
    def stepped(self) -> bool:
        return any(formula.stepped for formula in (*self.formulas.values(), *self.factors.values()))

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The variables needed whatever factors the user gives."""
        names = self.variables_in([*self.formulas.values(), *(check.when for check in self.checks)])
        names |= {"n"} if self.model.unit.per_tree else set()
        names |= {"volume"} if self.reads_volume else set()
        return tuple(name for name in FORMULA_VARIABLES if name in names)

    @cached_property
    def starts(self) -> tuple[str, ...]:
        """What a curve reads of the measured stand, beside its age."""
        names = {name for formula in self.formulas.values() for name in formula.names}
        names |= {"start_ba"} if self.ba_growth else set()
        return tuple(name.removeprefix("start_") for name in START_VARIABLES[1:] if name in names)

    def variables_in(self, formulas: Iterable[Formula]) -> set[str]:
        names = {name for formula in formulas for name in formula.names} - set(self.formulas) - set(self.coefficients)
        return {"age" if name == "months" else name for name in names if name in FORMULA_VARIABLES}

    def solve(
        self,
        inputs: Mapping[str, Any],
        coefficients: Mapping[str, Any] | None = None,
        scales: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        """Every equation's value, with the inputs and coefficients. A simulation passes drawn ones, and errors."""
        scope = {**inputs, **self.coefficients, **(coefficients or {})}
        if "age" in scope:
            scope["months"] = scope["age"] * 12
        for name, formula in self.formulas.items():
            scope[name] = formula(scope) * scales[name] if scales and name in scales else formula(scope)
        return scope
