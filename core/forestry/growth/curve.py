"""One growth model, made ready for one kind of stand."""

from dataclasses import dataclass

import numpy as np

from ..catalogue.library import Catalogue
from ..catalogue.model import Equations, Model
from ..inventory.inventory import ForestType
from ..stock.evaluate import ZONE_OF_REGION
from ..stock.inputs import Inputs
from ..textbook.growth import site_index


@dataclass(frozen=True)
class GrowthChoices:
    """What the user chose; the catalogue decides the rest."""

    growth_model: str | None = None
    site_model: str | None = None
    # The base age of the site column, in years.
    site_age: float | None = None
    pools: str | None = None
    zone: str | None = None
    # measured or model.
    start: str | None = None

    def starts_measured(self, model: Model) -> bool:
        """A growth model that the user brings gives its own figures, unless it is a curve."""
        if self.start:
            return self.start == "measured"
        return model.kind == "curve" or (model.built_in and not self.growth_model)


@dataclass(frozen=True)
class Curve:
    equations: Equations
    forest_type: ForestType
    guide: Equations | None
    base_age: float | None
    # The stand's own stock is carried along it. Otherwise the stock is the model's.
    from_measurement: bool = False
    zone: str | None = None

    def height(self, age: np.ndarray | float) -> np.ndarray:
        """Of the guide curve. Every stand's curve is a multiple of it."""
        if self.guide is None or self.guide.site_curve is None:
            return np.asarray(age) * np.nan
        return np.asarray(self.guide.site_curve({**self.guide.coefficients, "age": age, "months": age * 12}))

    @property
    def passes_volume(self) -> bool:
        """A plain volume goes on through the stand's stock model, as a measured one would."""
        return self.equations.model.enters == "volume" and not self.equations.factors

    @property
    def has_own_level(self) -> bool:
        """A built-in curve that reads no basal area knows only how stands grow, not how much this one holds."""
        model = self.equations.model
        return not (model.built_in and model.kind == "curve") or "ba" in self.equations.starts

    def site_indices(self, inputs: Inputs, site_age: float | None) -> np.ndarray:
        stated = inputs["site"]
        if self.guide is None or self.base_age is None:
            return stated
        base = self.height(self.base_age)
        if site_age:
            stated = site_index(stated, self.height(site_age), base)
        measured = site_index(inputs["hdom"], self.height(inputs["age"]), base)
        return np.where(np.isnan(stated), measured, stated)


def curves_for(forest_type: ForestType, catalogue: Catalogue, choices: GrowthChoices) -> list[Curve]:
    """Those to try, in order."""
    if choices.growth_model:
        models = [catalogue.get(choices.growth_model)]
    else:
        models = catalogue.automatic(forest_type.species, "growth")
    found = (_curve(model, forest_type, catalogue, choices) for model in models)
    return [
        curve for curve in found if curve and (curve.from_measurement or choices.growth_model or curve.has_own_level)
    ]


def _curve(model: Model, forest_type: ForestType, catalogue: Catalogue, choices: GrowthChoices) -> Curve | None:
    species = forest_type.species
    zones = [None] if not model.zones else [choices.zone] if choices.zone else _likely_zones(forest_type, model)
    equations, zone = next(
        ((each, zone) for zone in zones if (each := model.equations_for(species, zone))), (None, None)
    )
    if equations is None:
        return None
    chosen = [catalogue.get(choices.site_model)] if choices.site_model else []
    guides = (each.equations_for(species) for each in (*chosen, model, *catalogue.automatic(species, "site")))
    guide = next((each for each in guides if each and each.site_curve), None)
    base_age = equations.base_age or (guide.base_age if guide else None)
    return Curve(equations, forest_type, guide, base_age, choices.starts_measured(model), zone)


def _likely_zones(forest_type: ForestType, model: Model) -> list[str | None]:
    region = forest_type.region or (forest_type.species and forest_type.species.region) or model.region
    # Brazil's pines grow in its south, and the moist tropics have no rate for them.
    return [ZONE_OF_REGION.get(region or ""), *(["subtropical-humid"] if region == "brazil" else [])]
