"""Vector files through pyogrio."""

import gc
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..core.files.database import refuse_foreign_log
from ..core.files.destination import VECTOR_DRIVERS
from ..core.files.encoding import unreadable
from ..core.files.read import refuse_wide
from ..core.files.stamp import Stamp
from ..core.files.write import geopackage_names
from ..core.ground.language import tr
from ..core.ground.progress import Progress
from ..core.tables.arrays import cells, pick, table_of
from ..core.tables.layer import ARC_STEP_DEGREES, Geometry, Layer, in_chunks
from .crs import crs_of
from .literal_path import literal

# Larger than core's chunks, since each call opens the file again. A smaller map is read once, and held.
_ROWS = 125_000
_SEEKABLE = (".gpkg", ".shp")


@contextmanager
def _using(path: str, failure: Callable[[Exception], Exception]) -> Iterator[str]:
    """Gives the path for pyogrio, and quiets GDAL, whose remarks on geometry would repeat the stands' notes."""
    pyogrio.set_gdal_config_options({"OGR_ARC_STEPSIZE": str(ARC_STEP_DEGREES)})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            with literal(path) as file:
                yield file
        except (DataSourceError, DataLayerError, UnicodeError, OSError) as error:
            raise failure(error) from None
        finally:
            pyogrio.set_gdal_config_options({"OGR_ARC_STEPSIZE": None})


def _reading(path: str) -> Any:
    return _using(path, lambda error: unreadable(Path(path), str(error).split("; ")[0]))


def _writing(path: Path) -> Any:
    return _using(str(path), lambda error: OSError(str(error)))


@contextmanager
def _unchanged(stamp: Stamp) -> Iterator[None]:
    """Each call opens the file anew, and a save between two of them would pair rows with the wrong shapes."""
    try:
        yield
    finally:
        stamp.require_unchanged()


def _on_disk(path: str) -> Path:
    """The file itself, or the zip that holds it."""
    file = Path(path.removeprefix("/vsizip/"))
    return next((each for each in (file, *file.parents) if each.is_file()), file)


def layers(path: str) -> dict[str, str | None]:
    refuse_foreign_log(Path(path))
    with _reading(path) as file:
        return dict(pyogrio.list_layers(file).tolist())


def read(path: str, layer: str, encoding: str | None) -> Layer:
    suffix, stamp = Path(path).suffix.lower(), Stamp.of(_on_disk(path))
    with _unchanged(stamp), _reading(path) as file:
        info = pyogrio.read_info(file, layer=layer, encoding=encoding) if suffix in _SEEKABLE else {}
        refuse_wide(len(info.get("fields", ())), layer)
        lazy = info.get("features", 0) > _ROWS
        options = {"layer": layer, "encoding": encoding, "read_geometry": not lazy, "return_fids": True}
        meta, keys, wkb, columns = pyogrio.raw.read(file, **options)
    table = table_of(
        {name: _column(*pair) for name, *pair in zip(meta["fields"], columns, meta["dtypes"], strict=True)}
    )
    # A key with a name of its own, such as id, is one of the user's columns, as QGIS shows it.
    if info.get("fid_column", "") not in ("", "fid", *table.columns):
        table.insert(0, info["fid_column"], keys)
    if meta["geometry_type"] is None:
        return Layer(layer, table)

    def from_file() -> Iterator[np.ndarray]:
        for start in range(0, len(table), _ROWS):
            with _unchanged(stamp), _reading(path) as file:
                part = pyogrio.raw.read(file, layer=layer, columns=[], skip_features=start, max_features=_ROWS)[2]
            yield from in_chunks(part)()
            # pyogrio leaves each array in a reference cycle.
            gc.collect()

    # A shapefile calls itself Polygon whether or not it holds multipolygons.
    kind = meta["geometry_type"]
    kind = "Multi" + kind if suffix == ".shp" and kind.startswith("Polygon") else kind
    if not len(table.columns):
        table = pd.DataFrame(index=range(len(keys)))
    return Layer(layer, table, Geometry(crs_of(meta["crs"]), kind, from_file if lazy else in_chunks(wkb)))


def _column(values: np.ndarray, declared: str) -> Any:
    """pyogrio turns integers with gaps into floats, and pandas would turn dates into times."""
    if declared == "datetime64[D]":
        return values.astype(object)
    if values.dtype.kind == "f" and declared.startswith(("int", "bool")):
        return pd.array(values, dtype="boolean" if declared == "bool" else declared.capitalize())
    if values.dtype == object and declared == "object" and pd.api.types.infer_dtype(values) == "string":
        # One object for each distinct text, or a million stands would hold a million copies of their species.
        which, distinct = pd.factorize(values)
        return pick(distinct, which)
    return values


def write(layer: Layer, path: Path, name: str, progress: Progress) -> None:
    driver, geometry = VECTOR_DRIVERS[path.suffix.lower()], layer.geometry
    pairs = [_field(layer.table[column], driver) for column in layer.table.columns]
    options: dict[str, Any] = {"driver": driver, "layer": name, "encoding": "UTF-8"}
    if driver == "GPKG":
        # Older QGIS warns at every open of a GeoPackage 1.4.
        options |= {"dataset_options": {"VERSION": "1.2"}, "layer_options": geopackage_names(layer.table)}
    if driver == "FlatGeobuf":
        options["layer_options"] = {"SPATIAL_INDEX": "NO"}  # The index would reorder the rows.
    if geometry:
        options |= {"geometry_type": geometry.type_name, "promote_to_multi": geometry.type_name.startswith("Multi")}
        options["crs"] = geometry.crs.wkt if geometry.crs else None
    start = 0
    for index, wkb in enumerate(_batches(layer, whole=driver != "GPKG")):
        rows = slice(start, len(layer) if wkb is None else start + len(wkb))
        with _writing(path) as file:
            pyogrio.raw.write(
                file,
                wkb,
                [values[rows] for values, _ in pairs],
                list(layer.table.columns),
                field_mask=[None if mask is None else mask[rows] for _, mask in pairs],
                append=index > 0,
                **options,
            )
        start = rows.stop
        progress(start / max(len(layer), 1))
    # Some drivers meet a full disk only as they close the file, and say nothing.
    with _writing(path) as file:
        if pyogrio.read_info(file, layer=name if driver == "GPKG" else None)["features"] not in (len(layer), -1):
            raise OSError(tr("the file is incomplete"))


def _batches(layer: Layer, whole: bool) -> Iterator[np.ndarray | None]:
    if layer.geometry is None:
        yield None
        return
    held = [np.empty(0, dtype=object)]
    for chunk in layer.geometry.plain_chunks():
        if not whole and sum(map(len, held)) >= _ROWS:
            yield np.concatenate(held)
            held = []
        held.append(chunk)
    yield np.concatenate(held)


def _field(column: pd.Series, driver: str) -> tuple[np.ndarray, np.ndarray | None]:
    """A column as pyogrio takes it: plain values, and a mask where the type has no missing value."""
    kind = column.dtype.kind
    if kind in "iub":
        return column.to_numpy(
            dtype=getattr(column.dtype, "numpy_dtype", column.dtype), na_value=0
        ), column.isna().to_numpy()
    if kind == "f":
        return column.to_numpy(dtype=float, na_value=np.nan), None
    values = (
        column.to_numpy()
        if column.dtype == object and pd.api.types.infer_dtype(column, skipna=False) == "string"
        else cells(column)
    )
    types = set(map(type, values)) - {type(None)}
    if types and all(issubclass(each, date) for each in types):
        timed = driver != "ESRI Shapefile" and any(issubclass(each, datetime) for each in types)
        plain = [value.replace(tzinfo=None) if isinstance(value, datetime) else value for value in values]
        return np.array(plain, dtype="datetime64[ms]").astype("datetime64[ms]" if timed else "datetime64[D]"), None
    if types and types <= {int, float}:
        return values.astype(float), None
    return values, None
