"""Going to a stand on the map, and finding the one that was clicked."""

from typing import Any

from qgis.core import QgsFeatureRequest, QgsGeometry, QgsPointXY, QgsRectangle, QgsVectorLayer


def go_to(canvas: Any, layer: QgsVectorLayer, bounds: tuple[float, ...]) -> None:
    box = QgsRectangle(*bounds)
    around = canvas.mapSettings().layerExtentToOutputExtent(layer, box)
    around.scale(2.5)
    canvas.setExtent(around)
    canvas.refresh()
    near = layer.getFeatures(QgsFeatureRequest().setFilterRect(box).setNoAttributes())
    canvas.flashGeometries([each.geometry() for each in near if each.geometry().boundingBox() == box], layer.crs())


def row_at(canvas: Any, layer: QgsVectorLayer, point: QgsPointXY) -> int | None:
    """The number of the stand's row, from 1."""
    place = QgsGeometry.fromPointXY(canvas.mapSettings().mapToLayerCoordinates(layer, point))
    near = layer.getFeatures(QgsFeatureRequest().setFilterRect(place.boundingBox()).setNoAttributes())
    found = next((each.id() for each in near if each.geometry().makeValid().intersects(place)), None)
    return None if found is None else sum(other <= found for other in layer.allFeatureIds())
