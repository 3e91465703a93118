"""A fitted model as TOML. The standard library reads the format but does not write it."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...ground.language import tr
from ..catalogue.schema import FIRST_FORMAT
from .ranking import Fitted

_FIRST = ("format", "id", "kind", "name", "citation", "species", "enters", "unit", "assumptions")


def to_toml(model: dict[str, Any], comments: Sequence[str]) -> str:
    lines = [f"{key} = {_value(model[key])}" for key in _FIRST if model.get(key)]
    for name, table in model.items():
        if isinstance(table, dict) and table:
            lines += ["", f"[{name}]", *(f"{_key(key)} = {_value(value)}" for key, value in table.items())]
    return "\n".join([*lines, "", *(f"# {' '.join(comment.split())}" for comment in comments)]).rstrip() + "\n"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: object) -> str:
    # JSON's strings, numbers and lists are TOML's too, but for the one control character that JSON lets through.
    return json.dumps(value, ensure_ascii=False, allow_nan=False).replace("\x7f", " ")


def complete_model(
    fitted: Fitted, model_id: str, source: str, species: str | None, factors: Mapping[str, float]
) -> dict[str, Any]:
    """The content of the model's file."""
    return {
        "format": FIRST_FORMAT,
        "id": model_id,
        "citation": tr("Fitted to {file} with Stand Carbon.", file=source),
        **fitted.model,
        "species": [species] if species else fitted.model.get("species", []),
        "factors": {**factors, **fitted.model.get("factors", {})},
    }
