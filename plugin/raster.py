"""Carbon as a GeoTIFF."""

import json
from collections import ChainMap
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import gdal

from ..core.commands.declarations.typed import RasterOptions
from ..core.commands.job import Job, Outcome
from ..core.commands.steps.layers import open_layer
from ..core.commands.steps.results import stock_or_change
from ..core.forestry.stock.totals import totals
from ..core.ground.errors import InputError
from ..core.ground.language import tr
from ..core.ground.limits import RASTER_CELLS, refuse_over
from ..core.ground.rounding import round_step
from ..core.presenting.classes import classes
from ..core.presenting.stock_lines import change_total_lines, totals_lines
from ..core.shapes.overlay import valid_shapes
from ..core.shapes.raster import Grid, strips
from .crs import metric_crs
from .styles import CLASS_LIMITS

NO_DATA = -9999.0
_CELLS_ACROSS = 2_000


def run(job: Job, options: RasterOptions) -> Outcome:
    result = stock_or_change(job, open_layer(job, options.input, "input", options), options)
    is_change = result.layer.is_change
    carbon, stock = (result[name] for name in (("dc_t", "dc_tha") if is_change else ("c_t", "c_tha")))
    crs = metric_crs(result.layer)
    shapes = valid_shapes(result.layer, crs)
    # The stand's total over its outline, not c_tha: the two differ where an area column was used.
    with np.errstate(divide="ignore", invalid="ignore"):
        values = carbon / (shapely.area(shapes) / 1e4)
    drawn = np.isfinite(values)
    if not drawn.any():
        raise InputError(
            tr("{file} has no estimated stand with a polygon. Choose another result.", file=result.layer.name)
        )
    if (np.abs(values - stock) > 0.005 * np.abs(stock)).any():
        job.warn(tr("Some stated areas differ from their polygons. Their cells are scaled to keep each stand's total."))
    if (lost := int((~drawn & ~np.isnan(carbon)).sum())) > 0:
        job.warn(tr("Estimated stands with no polygon, missing from the raster: {count}.", count=lost))
    west, south, east, north = shapely.total_bounds(shapes[drawn])
    grid = Grid.around(
        shapes[drawn], options.cell_size or max(round_step(max(east - west, north - south), _CELLS_ACROSS), 1)
    )
    refuse_over(RASTER_CELLS, grid.columns * grid.rows, tr("Raster cells"), tr("Use larger cells."))
    figures = totals(result.for_totals())
    # Added up as the cells are written.
    in_raster: dict[str, Any] = {"raster_c_t": 0.0}

    def write(path: Path) -> None:
        creation = ["COMPRESS=DEFLATE", "TILED=YES", "BIGTIFF=IF_SAFER"]
        gdal.ErrorReset()
        try:
            raster = gdal.GetDriverByName("GTiff").Create(
                str(path), grid.columns, grid.rows, 1, gdal.GDT_Float32, creation
            )
            if raster is None:
                raise OSError(gdal.GetLastErrorMsg())
            raster.SetGeoTransform((grid.west, grid.size, 0, grid.north, 0, -grid.size))
            raster.SetProjection(crs.wkt)
            band = raster.GetRasterBand(1)
            band.SetNoDataValue(NO_DATA)
            band.SetUnitType("t C/ha")
            raster.SetMetadataItem(CLASS_LIMITS, json.dumps([each[:2] for each in classes(stock.tolist(), is_change)]))
            for row, cells in strips(shapes[drawn], values[drawn], grid):
                job.reporter.progress(0.7 + 0.3 * row / grid.rows)
                cells = cells.astype(np.float32)
                in_raster["raster_c_t"] += float(np.nansum(cells, dtype=float)) * grid.size**2 / 1e4
                band.WriteRaster(0, row, grid.columns, len(cells), np.nan_to_num(cells, nan=NO_DATA).tobytes())
            raster.FlushCache()
            del band, raster
        except RuntimeError as error:
            raise OSError(str(error)) from None
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise OSError(gdal.GetLastErrorMsg())

    cells = tr("Cells of {size} m in {crs}.", size=grid.size, crs=crs.name)
    return Outcome(
        {"output": write},
        ChainMap(in_raster, dict(figures)),
        [cells, *(change_total_lines if is_change else totals_lines)(figures)],
    )
