"""Rasters through rasterio."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
from rasterio import windows
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import RasterioError

from ..core.files.encoding import unreadable
from ..core.tables.raster import GEOTIFF_OPTIONS, NO_DATA, NewRaster, Raster, Window, with_no_data
from .crs import crs_of

# In MB. Left to itself, GDAL keeps a twentieth of the machine's memory in blocks that are never read again.
_CACHE = 128


@contextmanager
def open_raster(path: str) -> Iterator[Raster]:
    file = Path(path).absolute()

    def read(band: int, window: Window) -> np.ndarray:
        part = windows.Window(*window)
        try:
            stored = source.read(band, window=part)
            values = with_no_data(
                stored, source.nodatavals[band - 1], source.scales[band - 1], source.offsets[band - 1]
            )
            if MaskFlags.per_dataset in source.mask_flag_enums[band - 1]:
                values[source.read_masks(band, window=part) == 0] = np.nan
        except RasterioError as error:
            raise unreadable(file, error.__cause__ or error) from None
        return values

    with rasterio.Env(GDAL_CACHEMAX=_CACHE * 2**20):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                source = rasterio.open(file)
        except RasterioError as error:
            raise unreadable(file, error) from None
        with source:
            described = zip(source.indexes, source.descriptions, source.colorinterp, strict=True)
            bands = {number: name or "" for number, name, colour in described if colour != ColorInterp.alpha}
            crs = crs_of(source.crs.to_wkt() if source.crs else None)
            yield Raster(
                file.name,
                crs,
                source.transform.to_gdal(),
                source.width,
                source.height,
                bands,
                source.tags(),
                read,
                next(iter(set(source.indexes) - set(bands)), None),
            )


def write_raster(raster: NewRaster, path: Path) -> None:
    size = {"width": raster.width, "height": raster.height, "count": len(raster.bands), "dtype": "float32"}
    place = {"crs": raster.crs.wkt, "transform": rasterio.Affine.from_gdal(*raster.transform)}
    try:
        with (
            rasterio.Env(GDAL_CACHEMAX=_CACHE * 2**20),
            rasterio.open(path.absolute(), "w", "GTiff", nodata=NO_DATA, **size, **place, **GEOTIFF_OPTIONS) as target,
        ):
            target.descriptions, target.units = zip(*raster.bands, strict=True)
            target.update_tags(**raster.tags)
            for row, values in raster.strips:
                stored = np.nan_to_num(values.astype(np.float32), nan=NO_DATA)
                target.write(stored, window=windows.Window(0, row, raster.width, values.shape[1]))
        # A full disk may be met only as the file is closed, in silence.
        with rasterio.open(path.absolute()) as written:
            written.read(window=windows.Window(raster.width - 1, raster.height - 1, 1, 1))
    except RasterioError as error:
        raise OSError(str(error)) from None
