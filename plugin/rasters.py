"""Rasters through QGIS's own GDAL. Its bridge to numpy is not used, since it may be built for another numpy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal

from ..core.files.encoding import unreadable
from ..core.tables.raster import GEOTIFF_OPTIONS, NO_DATA, NewRaster, Raster, Window, with_no_data
from .crs import crs_from_text, crs_of


@contextmanager
def _failing(failure: Callable[[str], Exception]) -> Iterator[None]:
    """GDAL raises or returns None, as some other plugin may have set it; both are handled."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        yield
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise failure(gdal.GetLastErrorMsg())
    except RuntimeError as error:
        raise failure(str(error)) from None
    finally:
        gdal.PopErrorHandler()


@contextmanager
def open_raster(path: str) -> Iterator[Raster]:
    failure = partial(unreadable, Path(path))
    with _failing(failure):
        # In a list, so that the file is closed on leaving even while `read` is still held.
        opened = [gdal.OpenEx(path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)]

    def read(number: int, window: Window) -> np.ndarray:
        band, shape = opened[0].GetRasterBand(number), (window.height, window.width)
        with _failing(failure):
            stored = band.ReadRaster(*window, buf_type=gdal.GDT_Float32)
            mask = (
                band.GetMaskBand().ReadRaster(*window, buf_type=gdal.GDT_Byte)
                if band.GetMaskFlags() & gdal.GMF_PER_DATASET
                else None
            )
        values = np.frombuffer(stored, np.float32).reshape(shape)
        values = with_no_data(values, band.GetNoDataValue(), band.GetScale() or 1, band.GetOffset() or 0)
        if mask:
            values[np.frombuffer(mask, np.uint8).reshape(shape) == 0] = np.nan
        # Or QGIS's cache would fill with blocks that are never read again.
        band.FlushCache()
        return values

    try:
        yield _described(opened[0], Path(path).name, read)
    finally:
        opened.clear()


def _described(source: Any, name: str, read: Callable[[int, Window], np.ndarray]) -> Raster:
    every = {number: source.GetRasterBand(number) for number in range(1, source.RasterCount + 1)}
    bands = {
        n: band.GetDescription() for n, band in every.items() if band.GetColorInterpretation() != gdal.GCI_AlphaBand
    }
    crs = crs_of(crs_from_text("WKT:" + source.GetProjection())) if source.GetProjection() else None
    return Raster(
        name,
        crs,
        source.GetGeoTransform(),
        source.RasterXSize,
        source.RasterYSize,
        bands,
        source.GetMetadata(),
        read,
        next(iter(every.keys() - bands.keys()), None),
    )


def write_raster(raster: NewRaster, path: Path) -> None:
    options = [f"{name}={value}" for name, value in GEOTIFF_OPTIONS.items()]
    with _failing(OSError):
        target = gdal.GetDriverByName("GTiff").Create(
            str(path), raster.width, raster.height, len(raster.bands), gdal.GDT_Float32, options
        )
        if target is None:
            raise OSError(gdal.GetLastErrorMsg())
        try:
            target.SetGeoTransform(raster.transform)
            target.SetProjection(raster.crs.wkt)
            for name, value in raster.tags.items():
                target.SetMetadataItem(name, value)
            for number, (description, unit) in enumerate(raster.bands, 1):
                target.GetRasterBand(number).SetNoDataValue(NO_DATA)
                target.GetRasterBand(number).SetDescription(description)
                target.GetRasterBand(number).SetUnitType(unit)
            for row, values in raster.strips:
                stored = np.nan_to_num(values.astype(np.float32), nan=NO_DATA).tobytes()
                if target.WriteRaster(0, row, raster.width, values.shape[1], stored):
                    raise OSError(gdal.GetLastErrorMsg())
            target.FlushCache()
        finally:
            # Windows cannot remove or rename a file that is open.
            del target
