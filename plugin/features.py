"""QGIS features to core's Layer, and back."""

import math
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from qgis.core import QgsFeature, QgsField, QgsFields, QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtCore import QDate, QDateTime

from ..core.ground.progress import Progress
from ..core.tables.arrays import cells, table_of
from ..core.tables.layer import ARC_STEP_DEGREES, CHUNK_ROWS, Geometry, Layer, in_chunks
from .compat import NO_GEOMETRY, POLYGONS, from_qt, new_field
from .crs import crs_of

_BATCH = 5_000


def to_layer(name: str, source: Any, features: Iterable[QgsFeature], progress: Progress) -> Layer:
    """`source` is a feature source or a vector layer."""
    rows, stored, straight, kinds = [], [], {}, set()
    count, kind = max(source.featureCount(), 1), source.wkbType()
    may_curve = QgsWkbTypes.isCurvedType(kind) or QgsWkbTypes.displayString(kind).startswith(("Unknown", "Geometry"))
    for row, feature in enumerate(features):
        rows.append(feature.attributes())
        shape = feature.geometry()
        stored.append(None if shape.isNull() else shape.asWkb().data())
        kinds.add(shape.wkbType())
        if may_curve and QgsWkbTypes.isCurvedType(shape.wkbType()):
            straight[row] = QgsGeometry(shape.constGet().segmentize(math.radians(ARC_STEP_DEGREES))).asWkb().data()
        if row % _BATCH == 0:
            progress(min(row / count, 1))
    fields = list(source.fields())
    columns = zip(*rows, strict=True) if rows else [()] * len(fields)
    table = table_of({field.name(): _column(values) for field, values in zip(fields, columns, strict=True)})
    layer = Layer(name, table if fields else pd.DataFrame(index=range(len(rows))))
    layer.native_fields = {field.name(): QgsField(field) for field in fields}
    if kind != NO_GEOMETRY:
        wkb = np.array(stored, dtype=object)
        layer.geometry = Geometry.of(wkb, crs_of(source.sourceCrs()), QgsWkbTypes.displayString(_fitting(kind, kinds)))
        if straight:
            plain = wkb.copy()
            plain[list(straight)] = np.array(list(straight.values()), dtype=object)
            layer.geometry.straight_chunks = in_chunks(plain)
    return layer


def _fitting(declared: Any, found: set[Any]) -> Any:
    """QGIS names a mixed layer, such as a KML of stands and pins, after its first shape. Its result is of polygons."""
    areal = [kind for kind in found if QgsWkbTypes.geometryType(kind) == POLYGONS or _is_collection(kind)]
    holds_parts = QgsWkbTypes.isMultiType(declared) or not any(map(QgsWkbTypes.isMultiType, areal))
    if not areal or (QgsWkbTypes.geometryType(declared) == POLYGONS and holds_parts):
        return declared
    name = "MultiSurface" if any(map(QgsWkbTypes.isCurvedType, [declared, *areal])) else "MultiPolygon"
    heights, measures = (any(map(has, areal)) for has in (QgsWkbTypes.hasZ, QgsWkbTypes.hasM))
    return QgsWkbTypes.parseType(name + "Z" * heights + "M" * measures)


def _is_collection(kind: Any) -> bool:
    return bool(QgsWkbTypes.displayString(kind).startswith("GeometryCollection"))


def _column(values: tuple[Any, ...]) -> Any:
    if set(map(type, values)) - {float, int, str}:
        values = tuple(map(from_qt, values))
    types = set(map(type, values)) - {type(None)}
    if types == {int}:
        return pd.array(values, dtype="Int64")
    if types and types <= {int, float}:
        return np.array(values, dtype=float)
    return np.fromiter(values, dtype=object, count=len(values))


def wkb_type(layer: Layer) -> Any:
    return QgsWkbTypes.parseType(layer.geometry.type_name) if layer.geometry else NO_GEOMETRY


def fields_of(layer: Layer) -> QgsFields:
    fields = QgsFields()
    for name in layer.table.columns:
        fields.append(layer.native_fields.get(name) or new_field(name, _kind(layer.table[name])))
    return fields


def _kind(column: pd.Series) -> str:
    if column.dtype.kind in "iufbM":
        return {"f": "real", "b": "boolean", "M": "datetime"}.get(column.dtype.kind, "integer")
    types = set(map(type, cells(column))) - {type(None)}
    if types and all(issubclass(each, date) for each in types):
        return "date" if types == {date} else "datetime"
    return "real" if types and types <= {int, float, Decimal} else "text"


def to_features(layer: Layer, fields: QgsFields, progress: Progress) -> Iterator[list[QgsFeature]]:
    """In batches, for a sink's addFeatures."""
    multi = QgsWkbTypes.isMultiType(wkb_type(layer))
    polygonal = QgsWkbTypes.geometryType(wkb_type(layer)) == POLYGONS
    sizes = [min(CHUNK_ROWS, len(layer) - start) for start in range(0, len(layer), CHUNK_ROWS)]
    start = 0
    for chunk in layer.geometry.chunks() if layer.geometry else (np.full(size, None) for size in sizes):
        part = layer.table.iloc[start : start + len(chunk)]
        batch = []
        for wkb, *attributes in zip(chunk, *(_attributes(part[name]) for name in part.columns), strict=True):
            feature = QgsFeature(fields)
            feature.setAttributes(attributes)
            if wkb is not None:
                shape = QgsGeometry()
                shape.fromWkb(wkb)
                if polygonal and shape.type() != POLYGONS:
                    shape = _polygons_of(shape)
                if multi and not shape.isMultipart():
                    shape.convertToMultiType()
                feature.setGeometry(shape)
            batch.append(feature)
            if len(batch) == _BATCH:
                yield batch
                batch = []
                progress(start / len(layer))
        yield batch
        start += len(chunk)


def _polygons_of(shape: QgsGeometry) -> QgsGeometry:
    """A polygon layer can hold nothing else, so a pin keeps its row and loses its point."""
    parts = [part for part in shape.asGeometryCollection() if part.type() == POLYGONS]
    return QgsGeometry.collectGeometry(parts) if parts else QgsGeometry()


def _attributes(column: pd.Series) -> Any:
    values = cells(column)
    if column.dtype.kind in "OM" and any(issubclass(each, (date, np.generic)) for each in set(map(type, values))):
        return [_to_qt(value) for value in values]
    return values


def _to_qt(value: Any) -> Any:
    if isinstance(value, date):
        return QDateTime(value) if isinstance(value, datetime) else QDate(value)
    return value.item() if isinstance(value, np.generic) else value
