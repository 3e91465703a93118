"""Column names cut to fit a shapefile, and their way back."""

import re
from collections.abc import Iterable

from ..ground.text import free_name
from .layer import Layer

_NAME_BYTES = 10
# Records from before `short_names` tell of each cut only in a warning, in these words.
_WARNINGS = (
    re.compile(r"A shapefile cannot hold the name (.*); it is written as (.*)\.", re.DOTALL),
    re.compile(r"Um shapefile não comporta o nome (.*); é gravado como (.*)\.", re.DOTALL),
)


def short_names(names: Iterable[str]) -> dict[str, str]:
    """The new name of each column that needs one. GDAL would choose in silence, and could take a result field's."""
    names = list(names)
    taken, changed = {name.lower() for name in names}, {}
    for name in names:
        short = _as_gdal_writes(name.encode()[:_NAME_BYTES].decode(errors="ignore"))
        if short != name:
            if short.lower() in taken:
                short = free_name(short.encode("ascii", "ignore").decode(), taken, "_")
            taken.add(short.lower())
            changed[name] = short
    return changed


def _as_gdal_writes(name: str) -> str:
    return name.rstrip().replace(":", "_")


def full_names(layer: Layer) -> dict[str, str]:
    """By a result's column, the name that it had before it was cut."""
    record = layer.record or {}
    cuts = record.get("short_names")
    if cuts is None:
        found = (pattern.fullmatch(warning) for warning in record.get("warnings", []) for pattern in _WARNINGS)
        cuts = {each[1]: _as_gdal_writes(each[2]) for each in found if each}
    return {short: full for full, short in cuts.items() if short in layer.table and full not in layer.table}
