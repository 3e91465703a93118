"""A fitted model as TOML. The standard library reads the format but does not write it."""

import json
import re
from collections.abc import Sequence
from typing import Any

_FIRST = ("format", "id", "kind", "name", "citation", "species", "enters", "unit", "assumptions")


def to_toml(model: dict[str, Any], comments: Sequence[str]) -> str:
    lines = [f"{key} = {_value(model[key])}" for key in _FIRST if model.get(key)]
    for name, table in model.items():
        if isinstance(table, dict) and table:
            lines += ["", f"[{name}]", *(f"{_key(key)} = {_value(value)}" for key, value in table.items())]
    return "\n".join([*lines, "", *(f"# {' '.join(comment.split())}" for comment in comments)]).rstrip() + "\n"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    # JSON's strings, numbers and lists are TOML's too, but for the one control character that JSON lets through.
    return json.dumps(value, ensure_ascii=False, allow_nan=False).replace("\x7f", " ")
