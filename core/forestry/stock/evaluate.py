"""Chooses each stand's model and runs it through the chain, a group of like stands at a time."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...ground.notes import Notes
from ...ground.variables import FACTORS
from ..catalogue.library import Catalogue
from ..catalogue.model import Equations, Model
from ..catalogue.rules import VOLUME_FIRST
from ..catalogue.species import MIXED_NATIVE, Species
from ..inventory.inventory import ForestType, Inventory, Trees
from ..textbook.mensuration import tree_basal_area
from .chain import COMPARTMENT_FIELDS, DEFAULTS, SHARE, Chain
from .inputs import Inputs, range_notes
from .method_notes import has_volume_and_density, is_tree_equation, note_empty_cells, note_implied_density
from .used_inputs import UsedInputs, lacking_details, note_misfit

PER_HECTARE = (
    *("vol_m3ha", "agb_tha", "bgb_tha", *COMPARTMENT_FIELDS.values()),
    *("c_ag_tha", "c_bg_tha", "c_tha", "co2e_tha"),
)
ZONE_OF_REGION = {"brazil": "tropical-moist", "portugal": "subtropical-dry"}
HIGHEST_USUAL_STOCK = 500  # t C/ha
# Of a plot's basal area: fewer stems outside a tree equation's range are not worth a warning.
_SHARE_OUT_OF_RANGE = 0.1


@dataclass
class AppliedModel:
    """The stands that went through one set of equations, with what they put in."""

    equations: Equations
    forest_type: ForestType
    zone: str | None
    rows: np.ndarray
    inputs: dict[str, np.ndarray]
    trees: Trees | None


@dataclass
class Stock:
    pools: str
    notes: Notes
    values: dict[str, np.ndarray]
    applied: list[AppliedModel] = field(default_factory=list)
    # The volume equations that supplied a missing input.
    volume_models: list[AppliedModel] = field(default_factory=list)
    # Each stand's model, where the stock was read from a result and has no `applied`.
    stored_ids: np.ndarray | None = None

    @cached_property
    def failed(self) -> np.ndarray:
        return self.notes.failed()

    def model_ids(self) -> np.ndarray:
        ids = np.full(self.notes.size, None, dtype=object) if self.stored_ids is None else self.stored_ids.copy()
        for applied in self.applied:
            ids[applied.rows] = applied.equations.model.id
        return ids


def evaluate(inventory: Inventory, catalogue: Catalogue, pools: str | None = None, zone: str | None = None) -> Stock:
    return _Evaluation(inventory, catalogue, pools or "total", zone).stock_of_all()


class _Evaluation:
    def __init__(self, inventory: Inventory, catalogue: Catalogue, pools: str, zone: str | None) -> None:
        self.inventory, self.catalogue, self.zone = inventory, catalogue, zone
        self.notes = inventory.notes.copy()
        self.stock = Stock(pools, self.notes, {name: np.full(len(inventory), np.nan) for name in PER_HECTARE})
        self.used = UsedInputs(inventory, catalogue)

    def stock_of_all(self) -> Stock:
        bare = self.notes.has("no_trees")
        for forest_type, rows in self.inventory.groups():
            self._choose(forest_type, rows[~bare[rows]] if bare.any() else rows)
        self.used.note_faults(self.notes)
        values = self.stock.values
        self.notes.add("implausible_result", values["c_tha"] > HIGHEST_USUAL_STOCK, f"c_tha>{HIGHEST_USUAL_STOCK}")
        if "volume" in self.inventory.readings.values:
            np.copyto(values["vol_m3ha"], self.inventory.readings["volume"], where=np.isnan(values["vol_m3ha"]))
        empty, failed = np.flatnonzero(bare), np.flatnonzero(self.stock.failed)
        for column in values.values():
            column[empty], column[failed] = 0.0, np.nan
        return self.stock

    def _choose(self, forest_type: ForestType, rows: np.ndarray) -> None:
        if not len(rows):
            return
        models = [self.catalogue.get(forest_type.model)] if forest_type.model else self._automatic(forest_type.species)
        if forest_type.species is None and not models:
            self.used.need_species(rows)
            return
        inputs = self.used.inputs(rows, forest_type.species)
        left = np.ones(len(rows), dtype=bool)
        lacking: list[tuple[str, str, np.ndarray]] = []
        obstacle = ("no_model", forest_type.species.name if forest_type.species else "")
        is_automatic = not forest_type.model
        # Measured volume and density say more of a stand than an equation made elsewhere.
        weighed = has_volume_and_density(inputs) if is_automatic and self.catalogue.rules >= VOLUME_FIRST else ~left
        by_volume = self.catalogue.get("bef")
        last = [by_volume] if weighed.any() and by_volume not in models and any(map(is_tree_equation, models)) else []
        for model in (*models, *last):
            region = forest_type.region or (forest_type.species.region if forest_type.species else None)
            zone = self.zone or ZONE_OF_REGION.get(region or "") if model.zones else None
            equations = model.equations_for(forest_type.species, zone)
            if (problem := self._obstacle(model, equations, forest_type, zone)) or equations is None:
                obstacle = problem or ("no_model", model.id)
                continue
            needs = _needs(equations, inputs)
            gaps = [(model.id, name, np.isnan(inputs[name]) & where) for name, where in needs.items()]
            ready = left & ~np.logical_or.reduce([gap for _, _, gap in gaps] or [~left])
            if is_tree_equation(model):
                ready &= ~weighed
            elif model in last:
                ready, gaps = ready & weighed, []
            if ready.any():
                self._apply(AppliedModel(equations, forest_type, zone, rows[ready], {}, None), inputs, ready, needs)
            if ready.any() and is_automatic:
                note_empty_cells(self.notes, self.inventory.readings, inputs, ready & ~weighed, lacking, model)
            lacking += gaps
            left &= ~ready
            if not left.any():
                break
        if lacking:
            self.notes.add("missing_input", rows[left], lacking_details(lacking, left))
        elif obstacle[0] == "species":
            self.used.need_species(rows[left])
        else:
            self.notes.add(obstacle[0], rows[left], obstacle[1])
        self.used.close(inputs, self.notes)
        if "volume" in inputs.used:
            self.stock.volume_models += [
                AppliedModel(each, forest_type, None, rows[:0], {}, None) for each in inputs.volume_equations
            ]

    def _automatic(self, species: Species | None) -> list[Model]:
        """A mean tree does not stand for native vegetation that has an equation for stands."""
        models = self.catalogue.automatic(species)
        has_stand_equation = any(model.built_in and not model.unit.per_tree for model in models)
        if self.inventory.trees is not None or not (species and species.is_vegetation and has_stand_equation):
            return models
        return [
            model for model in models if not is_tree_equation(model) or species.key in model.species & {MIXED_NATIVE}
        ]

    def _obstacle(
        self, model: Model, equations: Equations | None, forest_type: ForestType, zone: str | None
    ) -> tuple[str, str] | None:
        """Why no stand of this kind can take the model, whatever its measures."""
        is_covered = model.covers(forest_type.species) or model.is_borrowed_by(forest_type.species)
        if model.needs_species and model.species and not is_covered:
            return ("no_model", f"{model.id}: {forest_type.species.name}") if forest_type.species else ("species", "")
        if model.zones and zone is None:
            return "no_zone", model.id
        if self.stock.pools == "stem" and equations and not equations.has_stem:
            return "no_stem", model.id
        return None

    def _apply(
        self, applied: AppliedModel, inputs: Inputs, ready: np.ndarray, needs: dict[str, np.ndarray | bool]
    ) -> None:
        equations, rows, notes = applied.equations, applied.rows, self.notes
        chosen = slice(None) if ready.all() else np.flatnonzero(ready)
        given = [name for name in FACTORS if name in equations.factor_names and inputs.exists(name)]
        for name, where in (needs | dict.fromkeys(given, True)).items():
            inputs.use(name, ready & where)
            applied.inputs[name] = inputs[name][chosen]
        applied.trees = inputs.trees.of(np.flatnonzero(ready)) if inputs.trees else None
        if equations.stepped and self.inventory.share is not None:
            applied.inputs[SHARE] = self.inventory.share[rows]
        chain = Chain(equations, applied.inputs, applied.trees)
        results = chain.results(self.stock.pools)
        for name, values in results.items():
            self.stock.values[name][rows] = values
        self.stock.applied.append(applied)

        def note(code: str, where: object, detail: str = "") -> None:
            notes.add(code, rows[np.broadcast_to(np.asarray(where, dtype=bool), rows.shape)], detail)

        for check in equations.checks:
            note(check.code, check.when(chain.scope), check.detail)
        for where, detail in _impossible(chain, results):
            note("not_physical", where, detail)
        doubted = {"age"} if self.inventory.age_doubt else set()
        for outside, detail in range_notes(
            equations, lambda name: inputs.sound(name)[chosen] * (np.nan if name in doubted else 1)
        ):
            note("out_of_range", outside, detail)
        if applied.trees is not None and equations.model.unit.per_tree:
            note("out_of_range", _stems_outside(equations, applied.trees, len(rows)), "stems")
        for name in FACTORS:
            if name in given and (name in equations.factors or name in DEFAULTS):
                note("factor_default", np.isnan(applied.inputs[name]), name)
            elif name not in applied.inputs and name != "form_factor" and inputs.exists(name):
                note("factor_unused", ~np.isnan(inputs[name][chosen]), name)
        if chain.stem is not None and equations.model.enters != "volume":
            note_implied_density(notes, rows, chain.stem, self.inventory.readings)
        species = applied.forest_type.species
        if equations.model.unit.per_tree and applied.trees is None and species and species.is_vegetation:
            notes.add("mean_tree", rows)
        # A model for any species lends only its default density.
        lends_nothing = inputs.was_measured("density")[chosen] & (not equations.model.species)
        note_misfit(notes, rows[~lends_nothing], equations.model, applied.forest_type)
        if equations.model.kind == "stock" and "growth" in equations.model.roles and not equations.model.built_in:
            notes.add("from_age", rows)
        if applied.zone and not self.zone:
            notes.add("assumed_zone", rows, applied.zone)


def _needs(equations: Equations, inputs: Inputs) -> dict[str, np.ndarray | bool]:
    """Each variable, and the stands that need it. A factor that the user gave frees its formula's variables."""
    needs: dict[str, np.ndarray | bool] = dict.fromkeys(equations.inputs, True)
    for factor in equations.factor_names:
        if factor in equations.factors:
            open_rows = np.isnan(inputs[factor]) if factor in FACTORS and inputs.exists(factor) else True
            for name in sorted(equations.variables_in([equations.factors[factor]])):
                needs[name] = needs.get(name, False) | open_rows
        elif factor not in DEFAULTS:
            needs[factor] = True
    return needs


def _impossible(chain: Chain, results: dict[str, np.ndarray]) -> list[tuple[np.ndarray, str]]:
    factors = chain.factors
    found = [(factors["bef"] < 1, "bef<1")] if "bef" in factors else []
    # The user may leave the roots out with a ratio of zero; an equation that gives zero has broken down.
    own = np.isnan(chain.inputs["root_ratio"]) if "root_ratio" in chain.inputs else True
    found.append(((factors["root_ratio"] <= 0) & own, "root_ratio<=0"))
    explained = np.logical_or.reduce(np.broadcast_arrays(*(where for where, _ in found)))
    sound = np.isfinite(results["co2e_tha"] + results["c_bg_tha"] + results["c_ag_tha"])
    for values in results.values():
        sound = sound & (values >= 0)
    return [*found, (~sound & ~explained, "")]


def _stems_outside(equations: Equations, trees: Trees, plots: int) -> np.ndarray:
    own = {"dap": trees.dap, "dg": trees.dap, "ht": trees.ht}
    checks = range_notes(equations, lambda name: own.get(name, trees.dap * np.nan))
    outside = np.logical_or.reduce([where for where, _ in checks] or [trees.dap < 0])
    each = tree_basal_area(trees.dap)
    return trees.total(each * outside, plots) > _SHARE_OUT_OF_RANGE * trees.total(each, plots)
