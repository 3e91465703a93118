"""An input parameter as core takes it: a plain file by its path, anything else read through QGIS."""

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..core.files import shapefile
from ..core.files.geopackage import table_names
from ..core.files.layer_paths import join_layer, split_layer
from ..core.files.read import read_sheets
from ..core.files.record_store import load_record
from ..core.files.style_store import STYLES_TABLE
from ..core.files.suffixes import TABLE_SUFFIXES, WORKBOOK_SUFFIXES
from ..core.ground.errors import InputError
from ..core.ground.progress import Progress
from ..core.tables.layer import Layer
from . import compat
from .door import QgisDoor
from .features import to_layer
from .layers import cache_crs_of_source, open_vector
from .workbooks import restore_numbers

RECORD_PROPERTY = "standcarbon/record"


def read_source(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    name: str,
    context: Any,
    progress: Progress,
) -> str | Layer | None:
    restricted = _is_restricted(parameters.get(name))
    value = _layer_or_text(parameters.get(name), context)
    if value is None or value == "":
        return None
    if isinstance(value, str) and not restricted and _is_path(value) and not _in_project(value, context):
        return value
    if isinstance(value, str) and QgsProcessingUtils.mapLayerFromString(value, context, False) is None:
        cache_crs_of_source(value)
    layer = (
        value if isinstance(value, QgsVectorLayer) else algorithm.parameterAsVectorLayer({name: value}, name, context)
    )
    source = algorithm.parameterAsSource(parameters, name, context)
    if source is None or layer is None:
        raise InputError(algorithm.invalidSourceError(parameters, name))
    path, layer_name = _file_of(layer)
    suffix = path.suffix.lower() if path else ""
    plain = path is not None and not restricted and _is_as_saved(layer)
    if plain and suffix in TABLE_SUFFIXES and not layer.isSpatial():
        return join_layer(str(path), layer_name if suffix.startswith((".x", ".o")) else None)
    if (
        plain
        and suffix == ".gpkg"
        and (layer_name or len({*(table_names(path or Path()) or [])} - {STYLES_TABLE}) == 1)
        and layer.crs() == layer.dataProvider().crs()
        and "|geometrytype" not in layer.source()
    ):
        return join_layer(str(path), layer_name)
    features = source.getFeatures(QgsFeatureRequest(), compat.KEEP_INVALID)
    encoding = _shapefile_encoding(layer, path, layer_name) if path else None
    misread = encoding not in (None, layer.dataProvider().encoding().upper())
    if misread and not layer.isModified() and layer.fields() == layer.dataProvider().fields():
        # QGIS has guessed the encoding; the same features are read again with the right one.
        source = open_vector(layer.source().partition("|subset=")[0], layer.name(), encoding)
        source.setCrs(layer.crs())
        features = source.getFeatures(QgsFeatureRequest().setFilterFids([feature.id() for feature in features]))
        features = sorted(features, key=lambda feature: feature.id())
    elif restricted:
        # A selection comes in no particular order.
        features = sorted(features, key=lambda feature: abs(feature.id()) + (feature.id() < 0) * 2**62)
    result = to_layer(layer_name or layer.name(), source, features, progress)
    result.path, result.identity = path, layer.id()
    result.is_selection = bool(layer.subsetString()) or (restricted and len(result) < layer.featureCount())
    joined = [join.joinLayer() for join in layer.vectorJoins() if join.joinLayer() is not None]
    for file, _ in map(_file_of, [layer, *joined]):
        if file and file.suffix.lower() in WORKBOOK_SUFFIXES:
            restore_numbers(result.table, read_sheets(QgisDoor(), file))
    if result.is_result:
        kept = layer.customProperty(RECORD_PROPERTY)
        result.record = (load_record(path, layer_name) if path else None) or (json.loads(kept) if kept else None)
    return result


def loaded_layer_id(value: Any, context: Any) -> str | None:
    """Of the layer that an input names, if QGIS has it loaded."""
    value = _layer_or_text(value, context)
    layer = QgsProcessingUtils.mapLayerFromString(value, context, False) if isinstance(value, str) else value
    return None if layer is None else str(layer.id())


def _is_restricted(value: Any) -> bool:
    if not isinstance(value, QgsProcessingFeatureSourceDefinition):
        return False
    return value.selectedFeaturesOnly or value.featureLimit >= 0 or bool(getattr(value, "filterExpression", ""))


def _layer_or_text(value: Any, context: Any) -> Any:
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source
    return value.valueAsString(context.expressionContext())[0] if isinstance(value, QgsProperty) else value


def _is_path(text: str) -> bool:
    path, layer = split_layer(text)
    try:
        return "|" not in (layer or str(path)) and (path.is_file() or (path.suffix.lower() == ".gdb" and path.is_dir()))
    except OSError:
        return False


def _in_project(text: str, context: Any) -> bool:
    """The batch dialog names a loaded layer by its path, and that layer may have a filter or unsaved edits."""
    layers = context.project().mapLayers().values() if context.project() else ()
    return any(layer.source() == text for layer in layers)


def _file_of(layer: QgsVectorLayer) -> tuple[Path | None, str | None]:
    if layer.providerType() not in ("ogr", "delimitedtext"):
        return None, None
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts.get("path") or "")
    return (path, parts.get("layerName") or None) if path.is_file() else (None, None)


def _shapefile_encoding(layer: QgsVectorLayer, path: Path, name: str | None) -> str | None:
    if path.suffix.lower() != ".zip":
        return shapefile.inspect(path, path.name) if path.suffix.lower() == ".shp" else None
    members = shapefile.in_zip(path) if layer.storageType() == "ESRI Shapefile" else []
    named = [member for member in members if f"{path.name}/{member}" in layer.source()]
    members = named or [member for member in members if name in (None, Path(member).stem)]
    return shapefile.inspect(path, members[0]) if members else None


def _is_as_saved(layer: QgsVectorLayer) -> bool:
    """No filter, edit, join or virtual field stands between the file and what the user sees."""
    same_fields = layer.fields().names() == layer.dataProvider().fields().names()
    return same_fields and not layer.subsetString() and not layer.isModified()


def raster_source(value: Any, context: Any) -> tuple[str, str]:
    """The file, and the CRS if the user has set one on its layer."""
    if isinstance(value, QgsProperty):
        value = value.valueAsString(context.expressionContext())[0]
    layer = value if isinstance(value, QgsRasterLayer) else None
    if isinstance(value, str):
        layer = QgsProcessingUtils.mapLayerFromString(value, context, False)
    if not isinstance(layer, QgsRasterLayer):
        return str(value or ""), ""
    is_set = layer.crs().isValid() and layer.crs() != layer.dataProvider().crs()
    return layer.source(), (layer.crs().authid() or layer.crs().toWkt()) if is_set else ""
