"""What a model file may hold. A misspelt key is refused, since ignoring it would change a result in silence."""

import math
import re
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

from ...ground.codes import CODES
from ...ground.errors import ModelError
from ...ground.language import N_, tr
from ...ground.variables import FORMULA_VARIABLES, REGIONS, VARIABLES
from .formula import RESERVED

# Format 2 adds the kind `curve`. Every other kind is still written as format 1, which older releases read.
MODEL_FORMAT, FIRST_FORMAT = 2, 1
# What a curve may read of the stand as it was measured.
START_VARIABLES = ("start_age", "start_ba", "start_hdom", "start_n", "start_agb")
ZONES = ("tropical-rainforest", "tropical-moist", "subtropical-humid", "subtropical-dry", "temperate", "tropical-dry")
ENTRY_POINTS = {
    "volume": N_("stem volume"),
    "stem": N_("stem with bark"),
    "above": N_("above ground"),
    "total": N_("above and below ground"),
}


class Unit(NamedTuple):
    name: str
    scale: float  # to tonnes or cubic metres
    per_tree: bool
    carbon: bool


UNITS = {
    f"{amount}/{per}": Unit(f"{amount}/{per}", 1e-3 if amount.startswith("kg") else 1.0, per == "tree", "C" in amount)
    for per in ("tree", "ha")
    for amount in ("kg", "kg C", "t", "t C", "m3")
}

_TABLES = dict.fromkeys(("coefficients", "equations", "factors", "ranges", "fit", "errors"), dict)
_VARIANT: dict[str, type] = {**_TABLES, "species": list, "zones": list, "checks": list}
_TOP: dict[str, type] = {
    **_TABLES,
    **dict.fromkeys(("id", "name", "kind", "citation", "region", "enters", "unit"), str),
    **dict.fromkeys(("species", "assumptions", "corrections", "checks", "variants"), list),
    **dict.fromkeys(("covariance", "growth", "site", "table"), dict),
    "format": int,
    "automatic": dict,
}
_MODEL_FACTORS = ("density", "bef", "bcef", "root_ratio", "carbon_fraction")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def validate(data: dict[str, Any], origin: str) -> None:
    try:
        _validate(data)
    except ModelError as error:
        raise ModelError(f"{origin}: {error}") from None


def _validate(data: dict[str, Any]) -> None:
    if isinstance(data.get("format"), int) and data["format"] > MODEL_FORMAT:
        raise ModelError(tr("it was written by a newer Stand Carbon. Update the program."))
    _keys(data, _TOP, ("format", "id", "site") if data.get("kind") == "site" else ("format", "id", "enters", "unit"))
    if not re.fullmatch(r"[\w][\w.-]{0,59}", data["id"]) or data["id"] == "auto":
        _wrong("id", tr("up to 60 letters, digits, points and hyphens"))
    kinds = ("stock", "volume", "growth", "site", "curve")
    for key, choices in (("kind", kinds), ("enters", ENTRY_POINTS), ("unit", UNITS), ("region", REGIONS)):
        if key in data and data[key] not in choices:
            _wrong(key, ", ".join(choices))
    if data.get("kind") == "curve" and data["format"] < MODEL_FORMAT:
        _wrong("format", str(MODEL_FORMAT))
    if (data.get("enters") == "volume") != data.get("unit", "").startswith("m3"):
        raise ModelError(tr("a model in m3 enters at volume, and no other does. Correct the unit or enters."))
    if not _all(data.get("assumptions", []), str):
        _wrong("assumptions", tr("a list of texts"))
    for correction in data.get("corrections", []):
        _keys(correction, dict.fromkeys(("printed", "used", "evidence"), str), ("printed", "used", "evidence"))
    for variant in data.get("variants", []):
        _keys(variant, _VARIANT)
    for part in (data, *data.get("variants", [])):
        _validate_equations(part)
    _validate_growth(data)
    if "covariance" in data:
        _validate_covariance(data["covariance"], data.get("coefficients", {}))


def _validate_equations(part: dict[str, Any]) -> None:
    if not _all(part.get("species", []), str):
        _wrong("species", tr("a list of texts"))
    if any(zone not in ZONES for zone in part.get("zones", [])):
        _wrong("zones", ", ".join(ZONES))
    for section in ("coefficients", "errors"):
        for name, value in part.get(section, {}).items():
            if not is_number(value) or (section == "errors" and value < 0):
                _wrong(f"{section}.{name}", tr("a number"))
    for section in ("coefficients", "equations"):
        for name in part.get(section, {}):
            taken = name.lower() in (*RESERVED, *FORMULA_VARIABLES, "agb") and (section, name) != (
                "equations",
                "volume",
            )
            if taken or not _NAME.fullmatch(name):
                _wrong(f"{section}.{name}", tr("a plain name that is not a variable's or a function's"))
    for name, value in part.get("factors", {}).items():
        if name not in _MODEL_FACTORS:
            _wrong(f"factors.{name}", ", ".join(_MODEL_FACTORS))
        low, high = VARIABLES[name].plausible if name in VARIABLES else (0.05, 20)
        if not isinstance(value, str) and not (is_number(value) and low <= value <= high):
            _wrong(f"factors.{name}", tr("a formula, or a number from {low} to {high}", low=low, high=high))
    for name, limits in part.get("ranges", {}).items():
        pair = isinstance(limits, list) and len(limits) == 2 and _all(limits, (int, float)) and limits[0] <= limits[1]
        if name not in FORMULA_VARIABLES or not pair:
            _wrong(f"ranges.{name}", tr("a variable with [lowest, highest]"))
    for check in part.get("checks", []):
        _keys(check, dict.fromkeys(("when", "code", "detail"), str), ("when", "code"))
        if check["code"] not in CODES:
            _wrong("checks.code", "not_physical, out_of_range, implausible_result")


def _validate_growth(data: dict[str, Any]) -> None:
    if "growth" in data:
        _keys(data["growth"], {"ba": str}, ("ba",))
    if "site" in data:
        _keys(data["site"], {"curve": str, "base_age": (int, float), "base_months": (int, float)}, ("curve",))
        if len(data["site"]) != 2 or not data["site"].get("base_age", data["site"].get("base_months")) > 0:
            _wrong("site", tr("a curve, and base_age in years or base_months"))
    if "table" in data:
        _keys(data["table"], dict.fromkeys(("age", "site", "values"), list), ("age", "values"))
        ages, sites, values = data["table"]["age"], data["table"].get("site", []), data["table"]["values"]
        rising = all(numbers(axis) and all(a < b for a, b in pairwise([0, *axis])) for axis in (ages, sites))
        whole = len(values) == max(len(sites), 1) and all(numbers(row) and len(row) == len(ages) for row in values)
        if not (ages and rising and whole):
            _wrong("table", tr("rising ages and sites, and a row of values for each site"))


def _validate_covariance(covariance: dict[str, Any], coefficients: dict[str, float]) -> None:
    _keys(covariance, {"names": list, "matrix": list}, ("names", "matrix"))
    names, matrix = covariance["names"], covariance["matrix"]
    square = len(matrix) == len(names) and all(numbers(row) and len(row) == len(names) for row in matrix)
    if not square or not _all(names, str) or not set(names) <= set(coefficients):
        _wrong("covariance", tr("coefficient names and a square matrix of the same size"))


def is_number(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and math.isfinite(value)


def numbers(values: object) -> bool:
    return isinstance(values, list) and all(is_number(value) for value in values)


def _all(values: list[Any], kind: type | tuple[type, ...]) -> bool:
    return all(isinstance(value, kind) for value in values)


def _keys(table: Any, allowed: dict[str, Any], required: tuple[str, ...] = ()) -> None:
    if not isinstance(table, dict):
        _wrong(str(table), tr("a table with the keys {keys}", keys=list(allowed)))
    for key in required:
        if key not in table:
            raise ModelError(tr("the key {key} is missing. Add it.", key=key))
    for key, value in table.items():
        if key not in allowed:
            raise ModelError(tr("the key {key} is not known. Use: {keys}.", key=key, keys=sorted(allowed)))
        if not isinstance(value, allowed[key]):
            kinds = {str: tr("a text"), list: tr("a list"), dict: tr("a table")}
            _wrong(key, kinds.get(allowed[key]) or tr("a number"))


def _wrong(key: str, expected: str) -> NoReturn:
    raise ModelError(tr("{key} is wrong. Expected: {expected}.", key=key, expected=expected))
