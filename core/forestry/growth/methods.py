"""Whether a stand's two estimates were made the same way: model, factors, and where its inputs came from."""

import re

import numpy as np
import pandas as pd

from ...ground.codes import parse_notes
from ...ground.variables import FACTORS
from ...tables.arrays import mapped, pick
from ..inventory.factors import fixed_factors
from ..stock.stored import Result
from .pairing import Pairs

_ARITHMETIC = ("coefficients", "equations", "factors", "variants")
_SOURCES = ("derived", "volume_equation", "form_factor", "n_from_spacing")
# A figure that was only put per hectare, or an age from two dates, is still the measured one.
_NOT_A_SOURCE = re.compile(r"^(age|site|dap): |^(n|ba|volume): (m2|m3|per|parc|por|plot|stand|tree)\w*, ")


def method_differences(before: Result, after: Result, pairs: Pairs) -> np.ndarray:
    """For each pair, what differs; None where nothing does, or where a date has no model."""
    found = np.full(len(pairs.before), None, dtype=object)
    old, new = _methods(before), _methods(after)
    for name in reversed(list(old)):
        one, other = pick(old[name], pairs.before), pick(new[name], pairs.after)
        differs = (one != other) & ~pd.isna(one) & ~pd.isna(other)
        found[differs] = (
            [f"{a} -> {b}" for a, b in zip(one[differs], other[differs], strict=True)] if name == "model" else name
        )
    is_modelled = ~pd.isna(pick(old["model"], pairs.before)) & ~pd.isna(pick(new["model"], pairs.after))
    found[~is_modelled] = None
    return found


def _methods(result: Result) -> dict[str, np.ndarray]:
    """By aspect, a text for each stand; None where the result does not tell."""
    record, models = result.record, result.texts("c_model")
    files = {
        each["data"]["id"]: repr([each["data"].get(part) for part in _ARITHMETIC]) for each in record.get("models", [])
    }
    zones = {
        each["data"]["id"]: repr(sorted({use["zone"] or "" for use in each["used_for"]}))
        for each in record.get("models", [])
    }
    starts = record.get("totals", {}).get("starts", ["model"]) if "g_model" in result.layer.table else []
    return {
        "model": models,
        "equations": mapped(models, files.get),
        "zone": mapped(models, zones.get),
        **{name: _factor(result, name) for name in FACTORS},
        "g_model": np.full(len(result), str("model" in starts), dtype=object),
        # A projection's notes tell of its curve's inputs too.
        "inputs": np.full(len(result), None) if starts else _sources(result.texts("c_notes")),
        "trees": np.full(
            len(result), str(bool(record.get("heights"))) if record and not starts else None, dtype=object
        ),
    }


def _factor(result: Result, name: str) -> np.ndarray:
    """The user's value, from an option or a column, where the model took it."""
    fixed = fixed_factors(result.record.get("options", {}).get("set", {})).get(name)
    values = result.readings[name] if fixed is None else np.full(len(result), fixed)
    if np.isnan(values).all():
        return np.full(len(result), "", dtype=object)
    unused = [
        ("factor_unused", name) in notes or (name == "form_factor" and name not in dict(notes))
        for notes in result.notes
    ]
    return np.array(
        ["" if skip or np.isnan(value) else f"{value:.4g}" for value, skip in zip(values, unused, strict=True)],
        dtype=object,
    )


def _sources(texts: np.ndarray) -> np.ndarray:
    def named(text: str) -> str:
        return repr(
            sorted({note for note in parse_notes(text) if note[0] in _SOURCES and not _NOT_A_SOURCE.match(note[1])})
        )

    return mapped(np.where(pd.isna(texts), "", texts), named)


def has_classes(result: Result) -> np.ndarray:
    """The stands whose model has factors by class."""
    stepped = {each["data"]["id"] for each in result.record.get("models", []) if "steps(" in str(each["data"])}
    return mapped(result.texts("c_model"), {*stepped, "ipcc2006"}.__contains__).astype(bool)
