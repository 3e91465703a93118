"""Where an output layer goes, and those that are not files."""

import re
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..core.files.layer_paths import join_layer
from ..core.files.record_store import dump_record
from ..core.ground.errors import OutputError
from ..core.ground.progress import Progress
from ..core.tables.layer import Layer
from .crs import native_crs
from .features import fields_of, to_features, wkb_type
from .layers import cache_crs_of_sink
from .sources import RECORD_PROPERTY

_GEOPACKAGE_TABLE = re.compile(r"ogr:dbname='(?P<path>(?:\\.|[^'])*)' table=\"(?P<layer>(?:\\.|[^\"])*)\"")
_ESCAPE = re.compile(r"""\\([\\'"])""")
_PROVIDER = re.compile(r"[A-Za-z]{3,}:")
TEMPORARY = "TEMPORARY_OUTPUT"


def layer_destination(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: Any
) -> str | bool | None:
    """A path for core to write, True for a memory or database layer, or None if the output is skipped."""
    value = parameters.get(name)
    value = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
    value = value.valueAsString(context.expressionContext())[0] if isinstance(value, QgsProperty) else value
    if not value:
        return True if name == "OUTPUT" else None
    if table := _GEOPACKAGE_TABLE.match(str(value)):
        return join_layer(_unescaped(table["path"]), _unescaped(table["layer"]))
    if value == TEMPORARY or _PROVIDER.match(str(value)):
        return True
    return str(value) if re.search(r"\.\w+($|\|)", str(value)) else f"{value}.gpkg"


def _unescaped(text: str) -> str:
    """QGIS doubles the backslashes of a Windows path, and people who type one do not."""
    typed = "\\" in _ESCAPE.sub("", text)
    return text.replace("\\'", "'") if typed else _ESCAPE.sub(r"\1", text)


def load_when_done(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], name: str, context: Any, source: str
) -> None:
    """What parameterAsSink would have arranged, had QGIS written the file."""
    value = parameters.get(name)
    if isinstance(value, QgsProcessingOutputLayerDefinition) and value.destinationProject is not None:
        title = value.destinationName or algorithm.parameterDefinition(name).description()
        context.addLayerToLoadOnCompletion(source, context.LayerDetails(title, value.destinationProject, name))


def write_sink(
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    name: str,
    context: Any,
    layer: Layer,
    progress: Progress,
) -> str:
    fields, crs = fields_of(layer), native_crs(layer.geometry.crs if layer.geometry else None)
    parameters = parameters if parameters.get(name) else {**parameters, name: TEMPORARY}
    cache_crs_of_sink(crs)
    sink, destination = algorithm.parameterAsSink(parameters, name, context, fields, wkb_type(layer), crs)
    if sink is None:
        raise OutputError(algorithm.invalidSinkError(parameters, name))
    for batch in to_features(layer, fields, progress):
        if batch and not sink.addFeatures(batch):
            raise OutputError(sink.lastError() or algorithm.invalidSinkError(parameters, name))
    if not sink.flushBuffer():
        raise OutputError(sink.lastError() or algorithm.invalidSinkError(parameters, name))
    del sink
    written = QgsProcessingUtils.mapLayerFromString(destination, context)
    if written is not None and layer.record:
        written.setCustomProperty(RECORD_PROPERTY, dump_record(layer.record))
    return str(destination)
