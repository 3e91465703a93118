"""Files and coordinate systems through QGIS and its own GDAL."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsVectorFileWriter,
)

from ..core.commands.reporter import SilentReporter
from ..core.files.destination import VECTOR_DRIVERS
from ..core.files.encoding import unreadable
from ..core.files.layer_paths import join_layer
from ..core.files.write import geopackage_names
from ..core.ground.language import tr
from ..core.ground.progress import Progress, no_progress
from ..core.tables.layer import ARC_STEP_DEGREES, Crs, Layer
from ..core.tables.raster import NewRaster, Raster
from . import rasters
from .compat import REPLACE_LAYER, WRITTEN, new_field
from .crs import crs_from_text, crs_of, native_crs
from .features import fields_of, to_features, to_layer, wkb_type
from .layers import open_vector
from .profile import model_folder, settings_folder
from .workbooks import excel_sheets


class QgisDoor:
    def __init__(self, progress: Progress = no_progress) -> None:
        self.model_folders = [model_folder()]
        self.settings_folder = settings_folder()
        self._progress = progress

    def layers(self, path: str) -> dict[str, str | None]:
        with _opened(path) as dataset:
            layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount())]
            kinds = {layer.GetName(): layer.GetGeomType() for layer in layers}
        return {name: None if kind == ogr.wkbNone else ogr.GeometryTypeToName(kind) for name, kind in kinds.items()}

    def read(self, path: str, layer: str, encoding: str | None) -> Layer:
        source = open_vector(join_layer(path, layer), layer, encoding)
        if not source.isValid():
            raise unreadable(Path(path), tr("QGIS cannot open it"))
        # Another plugin may have told GDAL to straighten every curve itself, which it does coarsely.
        with _settings({"OGR_ARC_STEPSIZE": str(ARC_STEP_DEGREES)}):
            features = _with_lost_shapes(source.getFeatures(), path, layer)
            # The provider has the CRS even where the layer, unsure of its geometry type, has none.
            result = to_layer(layer, source if source.isSpatial() else source.dataProvider(), features, self._progress)
        if source.dataProvider().hasErrors():
            raise unreadable(Path(path), source.dataProvider().errors()[0])
        # The key of a GeoPackage is not one of the user's columns.
        keys = [source.fields().at(index).name() for index in source.primaryKeyAttributes()]
        result.table = result.table.drop(columns=[key for key in keys if key == "fid"])
        return result

    def open_raster(self, path: str) -> AbstractContextManager[Raster]:
        return rasters.open_raster(path)

    def write_raster(self, raster: NewRaster, path: Path) -> None:
        rasters.write_raster(raster, path)

    def sheets(self, path: Path) -> dict[str, list[list[Any]]]:
        return excel_sheets(path)

    def write(self, layer: Layer, path: Path, name: str, progress: Progress) -> None:
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName, options.fileEncoding = VECTOR_DRIVERS[path.suffix.lower()], name, "UTF-8"
        if options.driverName == "GPKG":
            options.datasourceOptions = ["VERSION=1.2"]
            options.layerOptions = [f"{key}={value}" for key, value in geopackage_names(layer.table).items()]
            if path.exists():
                options.actionOnExistingFile = REPLACE_LAYER
        if options.driverName == "FlatGeobuf":
            options.layerOptions = ["SPATIAL_INDEX=NO"]  # The index would reorder the rows.
        fields, crs = fields_of(layer), native_crs(layer.geometry.crs if layer.geometry else None)
        if options.driverName == "ESRI Shapefile":
            fields = _sized_for_shapefile(fields, layer)
        writer = QgsVectorFileWriter.create(
            str(path), fields, wkb_type(layer), crs, QgsCoordinateTransformContext(), options
        )
        try:
            for batch in to_features(layer, fields, progress):
                if writer.hasError() != WRITTEN or not writer.addFeatures(batch):
                    raise OSError(writer.errorMessage())
        finally:
            del writer  # Closes the file.
        # The last rows are flushed on closing, where a full disk raises nothing.
        if _count(path, name if options.driverName == "GPKG" else None) != len(layer):
            raise OSError(tr("the file is incomplete"))

    def run_each(
        self,
        function: Callable[..., Any],
        tasks: Sequence[object],
        processes: int | None,
        check_cancelled: Callable[[], None],
    ) -> Iterator[Any]:
        """One at a time: a process started from QGIS would be another QGIS."""
        return (
            function(task, QgisDoor(lambda done: check_cancelled()), SilentReporter(check_cancelled)) for task in tasks
        )

    def crs(self, definition: str) -> Crs | None:
        return crs_of(crs_from_text(definition if definition.startswith("EPSG:") else f"WKT:{definition}"))


def _with_lost_shapes(features: Iterable[QgsFeature], path: str, layer: str) -> Iterator[QgsFeature]:
    """Older QGIS drops a collection with heights, which is how KML holds a polygon with its label's point."""
    collections = None
    for feature in features:
        if not feature.hasGeometry():
            collections = _collections(path, layer) if collections is None else collections
            if feature.id() in collections:
                shape = QgsGeometry()
                shape.fromWkb(collections[feature.id()])
                feature.setGeometry(shape)
        yield feature


def _collections(path: str, layer: str) -> dict[int, bytes]:
    with _opened(path) as dataset:
        rows = dataset.GetLayerByName(layer)
        if rows is None or ogr.GT_Flatten(rows.GetGeomType()) not in (ogr.wkbUnknown, ogr.wkbGeometryCollection):
            return {}
        return {row.GetFID(): bytes(shape.ExportToIsoWkb()) for row in rows if (shape := row.GetGeometryRef())}


def _sized_for_shapefile(fields: QgsFields, layer: Layer) -> QgsFields:
    sized = QgsFields()
    for field in map(QgsField, fields):
        if field.name() not in layer.native_fields and layer.table[field.name()].dtype.kind == "f":
            field.setLength(23)
            field.setPrecision(12)
        elif field.type() == new_field("", "text").type() and not 0 < field.length() <= 254:
            field.setLength(254)
        sized.append(field)
    return sized


@contextmanager
def _settings(values: dict[str, str]) -> Iterator[None]:
    for key, value in values.items():
        gdal.SetThreadLocalConfigOption(key, value)
    try:
        yield
    finally:
        for key in values:
            gdal.SetThreadLocalConfigOption(key, None)


@contextmanager
def _opened(path: str) -> Iterator[Any]:
    """GDAL raises or returns None, as some other plugin may have set it; both are handled."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        dataset = gdal.OpenEx(path, gdal.OF_VECTOR)
        if dataset is not None:
            yield dataset
        if dataset is None or gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise unreadable(Path(path), gdal.GetLastErrorMsg() or tr("QGIS cannot open it"))
    except RuntimeError as error:
        raise unreadable(Path(path), error) from None
    finally:
        gdal.PopErrorHandler()


def _count(path: Path, name: str | None) -> int:
    written = open_vector(join_layer(path, name), "written")
    return int(written.featureCount()) if written.isValid() else -1
