"""The `raster` command."""

from collections import ChainMap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..forestry.stock.totals import totals
from ..ground.errors import InputError
from ..ground.language import tr
from ..ground.limits import RASTER_CELLS, refuse_over
from ..ground.rounding import round_step
from ..presenting.classes import class_tags
from ..presenting.stock_lines import change_total_lines, totals_lines
from ..shapes.overlay import metric_crs, valid_shapes
from ..shapes.raster import Grid, strips
from ..tables.raster import NewRaster
from .declarations.typed import RasterOptions
from .job import Job, Outcome
from .steps.layers import open_layer
from .steps.results import stock_or_change

_CELLS_ACROSS = 2_000


def run(job: Job, options: RasterOptions) -> Outcome:
    result = stock_or_change(job, open_layer(job, options.input, "input", options), options)
    is_change = result.layer.is_change
    carbon, stock = (result[name] for name in (("dc_t", "dc_tha") if is_change else ("c_t", "c_tha")))
    if "calibration" in result.record:
        job.warn(tr("This raster has each stand's mean. For the carbon within the stands, take the map of calibrate."))
    crs = metric_crs(result.layer, job.door.crs)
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

    def counted() -> Iterator[tuple[int, np.ndarray]]:
        for row, cells in strips(shapes[drawn], values[drawn], grid):
            job.reporter.progress(0.7 + 0.3 * row / grid.rows)
            in_raster["raster_c_t"] += float(np.nansum(cells.astype(np.float32), dtype=float)) * grid.size**2 / 1e4
            yield row, cells[None]

    def write(path: Path) -> None:
        transform, band = (
            (grid.west, grid.size, 0, grid.north, 0, -grid.size),
            ("dc_tha" if is_change else "c_tha", "t C/ha"),
        )
        tags = class_tags(stock.tolist(), is_change)
        job.door.write_raster(NewRaster(crs, transform, grid.columns, grid.rows, [band], tags, counted()), path)

    cells = tr("Cells of {size} m in {crs}.", size=grid.size, crs=crs.name)
    return Outcome(
        {"output": write},
        ChainMap(in_raster, dict(figures)),
        [cells, *(change_total_lines if is_change else totals_lines)(figures)],
    )
