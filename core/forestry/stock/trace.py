"""What a stock rests on, for the run record: its models, the source of each factor, and one stand worked through."""

import hashlib
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...tables.layer import Record
from ..inventory.inventory import Inventory
from .chain import DEFAULTS, SHARE, Chain
from .evaluate import AppliedModel, Stock


def trace(stock: Stock, inventory: Inventory) -> Record:
    return {
        "pools": stock.pools,
        "models": models_of([*stock.applied, *stock.volume_models]),
        "factors": factors_of(stock),
        "worked": _worked(stock, inventory),
    }


def models_of(applied: Iterable[AppliedModel]) -> list[Record]:
    """Each model's whole file, and the species and zones that it was used for."""
    models: dict[str, Record] = {}
    for use in applied:
        model = use.equations.model
        entry = models.setdefault(model.id, {"built_in": model.built_in, "data": model.data, "used_for": []})
        species = use.forest_type.species
        species = species.lender if species and model.is_borrowed_by(species) else species
        purpose = {
            "species": species.key if species else None,
            "zone": use.zone,
        }
        entry["used_for"] += [] if purpose in entry["used_for"] else [purpose]
    return list(models.values())


def _source(use: AppliedModel, name: str) -> tuple[str, str]:
    """Where a factor comes from when the user gives none, and its number or formula."""
    if name in use.equations.factors:
        return "model", use.equations.factors[name].text
    if name == "density" and use.forest_type.species and use.forest_type.species.density:
        return "default", f"{use.forest_type.species.density:g}"
    return "default", DEFAULTS[name].text if name in DEFAULTS else ""


def factors_of(stock: Stock) -> list[Record]:
    counts: Counter[tuple[str, ...]] = Counter()
    assumed = stock.notes.has("density_assumed")
    for use in stock.applied:
        estimated = ~stock.failed[use.rows]
        for name in use.equations.factor_names:
            counted = estimated & ~assumed[use.rows] if name == "density" else estimated
            given = use.inputs[name][counted] if name in use.inputs else np.empty(0)
            given = given[~np.isnan(given)]
            if len(given):
                span = f"{given.min():g}" if given.min() == given.max() else f"{given.min():g} – {given.max():g}"
                counts[use.equations.model.id, name, "user", span] += len(given)
            counts[use.equations.model.id, name, *_source(use, name)] += int(estimated.sum()) - len(given)
    keys = ("model", "factor", "source", "value")
    return [dict(zip(keys, key, strict=True), stands=count) for key, count in counts.items() if count]


def _worked(stock: Stock, inventory: Inventory) -> Record | None:
    """The first stand with the fewest doubts, of the model that most stands took."""
    severities = stock.notes.severities()
    applied = [use for use in stock.applied if not stock.failed[use.rows].all()]
    if not applied:
        return None
    use = max(applied, key=lambda use: len(use.rows))
    return worked_through(stock, inventory, use, int(np.argmin(severities[use.rows])))


def worked_through(stock: Stock, inventory: Inventory, use: AppliedModel, place: int) -> Record:
    """Every step of the chain for one of the stands that took a model."""
    row, equations = int(use.rows[place]), use.equations
    inputs = {name: values[place : place + 1] for name, values in use.inputs.items()}
    trees = use.trees.of(np.array([place])) if use.trees and equations.model.unit.per_tree else None
    chain = Chain(equations, inputs, trees)
    results = chain.results(stock.pools)
    given = {name for name, values in inputs.items() if not np.isnan(values[0])}
    assumed = {"density"} if stock.notes.has("density_assumed")[row] else set()
    return {
        "stand": inventory.label(row),
        "row": row,
        "model": equations.model.id,
        "notes": stock.notes.spread(np.array([row])).texts()[0],
        "area": _one(inventory.readings["area"][row]),
        "stems": None if trees is None else len(trees.dap),
        "inputs": {
            name: _one(inputs[name]) for name in inputs if name in given and name not in (*chain.factors, SHARE)
        },
        "coefficients": equations.coefficients,
        "equations": [[name, f.text, _one(chain.scope[name])] for name, f in equations.formulas.items()],
        "amounts": {name: _one(value) for name, value in chain.amounts.items()},
        "own_fraction": _one(chain.own_fraction),
        "factors": {
            name: dict(
                zip(
                    ("source", "formula"), ("user", "") if name in given - assumed else _source(use, name), strict=True
                ),
                value=_one(value),
            )
            for name, value in chain.factors.items()
        },
        "results": {name: _one(value) for name, value in results.items()} | {"stem": _one(chain.stem)},
    }


def _one(value: np.ndarray | float | None) -> float | None:
    number = np.nan if value is None else float(np.ravel(value)[0])
    return number if np.isfinite(number) else None


def fingerprint(inventory: Inventory) -> str:
    """Of the values that the models saw, so that it is the same from any file format."""
    digest = hashlib.sha256()
    for name, values in sorted(inventory.readings.values.items()):
        if values.dtype != object:
            digest.update(name.encode() + np.nan_to_num(np.round(values, 4), nan=-1).tobytes())
    keys = [(forest_type.species.key if forest_type.species else "").encode() for forest_type in inventory.forest_types]
    digest.update(
        np.array([hashlib.sha256(key).digest()[:4] for key in keys], dtype="S4")[inventory.type_of_row].tobytes()
    )
    return digest.hexdigest()
