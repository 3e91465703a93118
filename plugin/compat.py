"""Every name that differs between QGIS 3.22, later 3.x and QGIS 4 on Qt 6."""

from typing import Any

import qgis.core
from qgis.core import (
    Qgis,
    QgsColorRampShader,
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsLayoutObject,
    QgsMapLayerProxyModel,
    QgsPalLayerSettings,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsRenderContext,
    QgsScaleBarSettings,
    QgsUnitTypes,
    QgsVectorFileWriter,
    QgsVectorLayerTemporalProperties,
    QgsWkbTypes,
)
from qgis.PyQt import QtCore


def _enum(new: str, old_owner: Any, old: str) -> Any:
    """The member in the Qgis namespace where it has moved there, else its older self."""
    scope, member = new.split(".")
    if hasattr(Qgis, scope):
        return getattr(getattr(Qgis, scope), member)
    return getattr(old_owner, old)


ADVANCED = _enum("ProcessingParameterFlag.Advanced", QgsProcessingParameterDefinition, "FlagAdvanced")
HIDDEN = _enum("ProcessingParameterFlag.Hidden", QgsProcessingParameterDefinition, "FlagHidden")
NO_THREADING = _enum("ProcessingAlgorithmFlag.NoThreading", QgsProcessingAlgorithm, "FlagNoThreading")
ANY_TABLE = _enum("ProcessingSourceType.Vector", QgsProcessing, "TypeVector")
KEEP_INVALID = _enum(
    "ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    QgsProcessingFeatureSource,
    "FlagSkipGeometryValidityChecks",
)
DOUBLE = _enum("ProcessingNumberParameterType.Double", QgsProcessingParameterNumber, "Double")
INTEGER = _enum("ProcessingNumberParameterType.Integer", QgsProcessingParameterNumber, "Integer")
FOLDER = _enum("ProcessingFileParameterBehavior.Folder", QgsProcessingParameterFile, "Folder")
NO_GEOMETRY = _enum("WkbType.NoGeometry", QgsWkbTypes, "NoGeometry")
POINT = _enum("WkbType.Point", QgsWkbTypes, "Point")
POLYGONS = _enum("GeometryType.Polygon", QgsWkbTypes, "PolygonGeometry")
MILLIMETRES = _enum("LayoutUnit.Millimeters", QgsUnitTypes, "LayoutMillimeters")
METRES = _enum("DistanceUnit.Meters", QgsUnitTypes, "DistanceMeters")
KILOMETRES = _enum("DistanceUnit.Kilometers", QgsUnitTypes, "DistanceKilometers")
START_AND_END_EXPRESSIONS = _enum(
    "VectorTemporalMode.FeatureDateTimeStartAndEndFromExpressions",
    QgsVectorLayerTemporalProperties,
    "ModeFeatureDateTimeStartAndEndFromExpressions",
)
HORIZONTAL_LABELS = _enum("LabelPlacement.Horizontal", QgsPalLayerSettings, "Horizontal")
FIT_WIDTH = _enum("ScaleBarSegmentSizeMode.FitWidth", QgsScaleBarSettings, "SegmentSizeFitWidth")
TEXT_AS_TEXT = _enum("TextRenderFormat.AlwaysText", QgsRenderContext, "TextFormatAlwaysText")
DISCRETE_COLOURS = _enum("ShaderInterpolationMethod.Discrete", QgsColorRampShader, "Discrete")
FULL_WKT = _enum("CrsWktVariant.Preferred", QgsCoordinateReferenceSystem, "WKT_PREFERRED")
OUTSIDE_POLYGONS = _enum(
    "LabelPolygonPlacementFlag.AllowPlacementOutsideOfPolygon",
    getattr(qgis.core, "QgsLabeling", None),
    "AllowPlacementOutsideOfPolygon",
)
MAP_SCALE = QgsLayoutObject.DataDefinedProperty.MapScale
POLYGON_LAYERS = _enum("LayerFilter.PolygonLayer", QgsMapLayerProxyModel, "PolygonLayer")
PLAIN_TABLES = _enum("LayerFilter.NoGeometry", QgsMapLayerProxyModel, "NoGeometry")
SUCCESS = Qgis.MessageLevel.Success
REPLACE_LAYER = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
WRITTEN = QgsVectorFileWriter.WriterError.NoError

# QgsField takes QMetaType from 3.38, and Qt 6 has no QVariant.Type.
_MODERN = Qgis.QGIS_VERSION_INT >= 33800
_FIELD_TYPES = {
    "text": ("QString", "String"),
    "real": ("Double", "Double"),
    "integer": ("LongLong", "LongLong"),
    "boolean": ("Bool", "Bool"),
    "date": ("QDate", "Date"),
    "datetime": ("QDateTime", "DateTime"),
}


def new_field(name: str, kind: str) -> QgsField:
    modern, old = _FIELD_TYPES[kind]
    return QgsField(name, getattr(QtCore.QMetaType.Type, modern) if _MODERN else getattr(QtCore.QVariant, old))


def from_qt(value: Any) -> Any:
    """NULL is a QVariant under Qt 5 and None under Qt 6."""
    if isinstance(value, QtCore.QVariant):
        return None if value.isNull() else value.value()
    if isinstance(value, QtCore.QDate):
        return value.toPyDate() if value.isValid() else None
    if isinstance(value, QtCore.QDateTime):
        return value.toPyDateTime() if value.isValid() else None
    return value


def set_text_format(item: Any, style: Any) -> None:
    """Labels take a text format from 3.24 and legends from 3.30; before that, a font."""
    if hasattr(item, "setTextFormat"):
        item.setTextFormat(style)
        return
    item.setFont(style.toQFont())
    if hasattr(item, "setFontColor"):
        item.setFontColor(style.color())
