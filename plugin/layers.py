"""QGIS layers, opened so that their coordinate systems outlive the task that asks for them."""

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsMemoryProviderUtils,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from .compat import POINT
from .crs import crs_from_text, keep_cached
from .lasting_thread import in_lasting_thread


def open_vector(source: str, name: str, encoding: str | None = None) -> QgsVectorLayer:
    layer = _open_for(QThread.currentThread(), source, name)
    if encoding and layer.isValid():
        layer.setProviderEncoding("windows-1252" if encoding == "CP1252" else encoding)
    return layer


@in_lasting_thread
def _open_for(thread: QThread, source: str, name: str) -> QgsVectorLayer:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(source, name, "ogr", options)
    keep_cached(layer.crs())
    layer.moveToThread(thread)
    return layer


@in_lasting_thread
def cache_crs_of_source(source: str) -> None:
    """Before Processing opens a source in the task's thread, where it then finds the CRS in QGIS's cache."""
    context = QgsProcessingContext()
    layer = QgsProcessingUtils.mapLayerFromString(source, context)
    if layer is not None:
        keep_cached(layer.crs())


@in_lasting_thread
def cache_crs_of_sink(crs: QgsCoordinateReferenceSystem) -> None:
    """Before Processing makes a layer in the task's thread: it builds the CRS again, from its code or its WKT."""
    layer = QgsMemoryProviderUtils.createMemoryLayer("", QgsFields(), POINT, crs)
    keep_cached(layer.crs())
    if crs.postgisSrid():
        crs_from_text(f"POSTGIS:{crs.postgisSrid()}")
