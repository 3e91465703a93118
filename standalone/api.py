"""Runs a command on data frames."""

import logging
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

from ..core.commands import COMMANDS
from ..core.commands.execute import execute, without_required_outputs
from ..core.commands.reporter import Reporter
from ..core.ground.errors import InputError
from ..core.ground.language import tr
from ..core.ground.option_names import as_flag, naming_options
from ..core.tables.layer import Geometry, Layer
from .crs import ProjCrs
from .door import FileDoor

_log = logging.getLogger("standcarbon")


class _Logged(Reporter):
    def say(self, message: str) -> None:
        _log.info(message)

    def warn(self, message: str) -> None:
        _log.warning(message)


def call(name: str, options: dict[str, Any]) -> Any:
    """The main output, with the figures and any other outputs in its `attrs` where it is a table."""
    command = COMMANDS[name] if name == "raster" else without_required_outputs(COMMANDS[name])
    source = options.get("input")
    given = {key: _as_input(key, value) for key, value in options.items()}
    with naming_options(_as_keyword):
        outcome = execute(command, given, FileDoor(), _Logged(), hands_back=True)
    main = outcome.outputs.get("output")
    if isinstance(main, dict) or name == "raster":
        return dict(outcome.numbers)
    if not isinstance(main, Layer):
        return "\n".join(outcome.summary) if name in ("models", "explain") else main
    keeps_rows = isinstance(source, pd.DataFrame) and name in ("estimate", "compare", "project")
    # The stands of a field sheet are not its rows, unless they came as a map of their own.
    if "sampling" in (main.record or {}) and main.taken_rows is None and options.get("table") is None:
        keeps_rows = False
    result = _like(main, source) if keeps_rows else _to_frame(main)
    result.attrs = {"standcarbon": main.record, "totals": dict(outcome.numbers)}
    for key, item in outcome.outputs.items():
        if key != "output" and item is not None and not callable(item):
            result.attrs[key] = _Held(_to_frame(item)) if isinstance(item, Layer) else item
    return result


def _as_keyword(name: str, key: str, value: str) -> str:
    """With its flag, under which the reference lists it."""
    keyword = f"{name}={{{key!r}: {value!r}}}" if key else name
    return f"{keyword} ({as_flag(name, key, value)})"


class _Held:
    """A table in `attrs`, wrapped because pandas compares and deep-copies whatever is there."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame

    def __deepcopy__(self, memo: dict[int, Any]) -> "_Held":
        return self


def _as_input(key: str, value: Any) -> Any:
    if isinstance(value, list):
        return [_as_input(key, item) for item in value]
    if not isinstance(value, pd.DataFrame):
        return value
    geometry, table = None, pd.DataFrame(value).reset_index(drop=True)
    if isinstance(value, geopandas.GeoDataFrame) and value.active_geometry_name in value.columns:
        kinds = sorted(set(value.geom_type.dropna()), key=len)
        single = {kind.removeprefix("Multi") for kind in kinds}
        type_name = kinds[-1] + (" Z" if value.has_z.any() else "") if len(single) == 1 else "Unknown"
        geometry = Geometry.of_shapes(np.asarray(value.geometry), ProjCrs(value.crs) if value.crs else None, type_name)
        table = table.drop(columns=value.active_geometry_name)
    table.columns = [str(name) for name in table.columns]
    if table.columns.has_duplicates:
        name = table.columns[table.columns.duplicated()][0]
        raise InputError(tr("Two columns are named '{name}'. Rename one.", name=name))
    table.attrs = {}
    return Layer(key, table, geometry, value.attrs.get("standcarbon"), identity=str(id(value)))


def _to_frame(layer: Layer) -> pd.DataFrame:
    if layer.geometry is None:
        return layer.table.copy()
    crs = layer.geometry.crs
    shapes = shapely.from_wkb(
        np.concatenate([np.empty(0, dtype=object), *layer.geometry.plain_chunks()]), on_invalid="ignore"
    )
    return geopandas.GeoDataFrame(layer.table.copy(), geometry=shapes, crs=crs.wkt if crs else None)


def _like(layer: Layer, source: Any) -> pd.DataFrame:
    """With the source's index, and its own geometry in its own place."""
    if layer.taken_rows is not None:
        source = source.iloc[layer.taken_rows]
    table = layer.table.copy().set_axis(source.index)
    if layer.geometry is None:
        return table
    name = source.active_geometry_name
    table.insert(source.columns.get_loc(name), name, source.geometry.array.copy())
    return geopandas.GeoDataFrame(table, geometry=name)
