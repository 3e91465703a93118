"""The plots of a calibration: each one's predictors over its footprint, and whether it can be used."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ....ground.errors import InputError
from ....ground.language import N_, some, tr
from ....ground.limits import PLOT_PIXELS, refuse_over
from ....ground.progress import Progress
from ....ground.remarks import Remarked, Remarks
from ....ground.variables import VARIABLES
from ....shapes.area import centres, is_areal, repaired
from ....shapes.outlines import Outlines
from ....tables.arrays import only
from ....tables.layer import Geometry
from ....tables.raster import Window
from ...inventory.inventory import all_labels
from ...inventory.readings import Readings
from ...inventory.shape.groups import typical
from .bare import NO_FLOOR, canopy_floor, is_unseen
from .frame import Frame, cores_of
from .predictors import FEWEST_PIXELS, Predictor, candidates, is_a_height, of_footprint, possible_values

FEWEST_PLOTS = 8
_LEAST_COVERED = 0.8
# A regular polygon of this many sides a quarter is a circle to 0.2 % of its area.
_SIDES = 16


@dataclass(frozen=True)
class Footprints:
    labels: np.ndarray
    # In m², and the share of that which has data.
    area: np.ndarray
    covered: np.ndarray
    # A column for each predictor.
    x: np.ndarray
    predictors: list[Predictor]
    # A pixel's width and height among the plots, in metres.
    pixel: tuple[float, float]

    @property
    def band_count(self) -> int:
        return len({each.band for each in self.predictors})


def footprints(
    frame: Frame,
    points: Geometry,
    readings: Readings,
    plot_area: float | None,
    bands: Sequence[int],
    stands: np.ndarray,
    progress: Progress,
) -> Footprints:
    """A point stands for a circle of its plot's area. `stands` is each plot's stand in the raster's CRS, or None."""
    shapes = frame.in_pixels(repaired(points.shapes(frame.crs))[0])
    x, y = centres(shapes)
    is_near = (np.abs(x - frame.raster.width / 2) < frame.raster.width) & (
        np.abs(y - frame.raster.height / 2) < frame.raster.height
    )
    across, down = frame.pixel_metres(np.where(is_near, x, 0), np.where(is_near, y, 0))
    stated = np.where(np.isnan(readings["plot_area"]), np.pi * readings["radius"] ** 2, readings["plot_area"])
    stated = np.where(stated >= VARIABLES["plot_area"].plausible[0], stated, plot_area or np.nan)
    is_drawn, labels = is_areal(shapes), all_labels(readings)
    if len(rows := np.flatnonzero(~is_drawn & np.isnan(stated) & ~np.isnan(x))):
        message = tr(
            "These plots are points with no area: {ids}. Add a column of plot areas, or give --plot-area.",
            ids=some(labels[rows].tolist()),
        )
        raise InputError(message)
    area, pixel = np.where(is_drawn, shapely.area(shapes) * across * down, stated), (typical(across), typical(down))
    if math.isnan(pixel[0] * pixel[1]):
        raise InputError(
            tr("The coordinate system of {file} does not fit its coordinates. Correct it.", file=frame.raster.name)
        )
    is_fine = typical(area) / (pixel[0] * pixel[1]) >= FEWEST_PIXELS
    predictors, cores = (
        candidates(bands, is_fine),
        cores_of(frame.in_pixels(only(np.full(len(stands), not is_fine), stands))),
    )
    values, covered = np.full((len(shapes), len(predictors)), np.nan), np.zeros(len(shapes))
    circle = shapely.get_coordinates(shapely.Point(0, 0).buffer(1, _SIDES))
    for row in np.flatnonzero(is_near & (area > 0)):
        radii = np.sqrt(area[row] / np.pi) / np.array([across[row], down[row]])
        shape = shapes[row] if is_drawn[row] else shapely.Polygon(circle * radii + (x[row], y[row]))
        values[row], covered[row] = _over(frame, _in_own_stand(shape, cores[row]), predictors)
        progress(row / len(shapes))
    values[covered < _LEAST_COVERED] = np.nan
    return Footprints(labels, area, covered, values, predictors, pixel)


def _in_own_stand(shape: shapely.Geometry, core: shapely.Geometry | None) -> shapely.Geometry:
    """Without the coarse pixels that reach beyond its stand; with none left, the nearest that do not."""
    if core is None or core.contains(shape.buffer(1)):
        return shape
    for reach in (shape, shape.buffer(1)):
        left, top, right, bottom = np.floor(reach.bounds)
        x, y = (each.ravel() for each in np.meshgrid(np.arange(left, right + 1), np.arange(top, bottom + 1)))
        pure = shapely.box(x, y, x + 1, y + 1)[shapely.intersects(shapely.points(x + 0.5, y + 0.5), core)]
        if (part := reach.intersection(shapely.union_all(pure))).area > 0.1 * min(shape.area, 1):
            return part
    return shape


def _over(frame: Frame, shape: shapely.Geometry, predictors: Sequence[Predictor]) -> tuple[list[float], float]:
    (left, top), (right, bottom) = (
        np.floor(shape.bounds[:2]).astype(int).tolist(),
        np.ceil(shape.bounds[2:]).astype(int).tolist(),
    )
    window = Window(left, top, right - left, bottom - top)
    refuse_over(
        PLOT_PIXELS, window.width * window.height, tr("Pixels in a plot"), tr("Give the plots, not the stands.")
    )
    pixels = Outlines(np.array([shapely.transform(shape, lambda xy: xy - (left, top))])).cover(
        0, window.height, window.width
    )
    bands = {band: frame.read(band, window)[pixels.row, pixels.column] for band in {each.band for each in predictors}}
    has_data = ~np.isnan(list(bands.values())).any(axis=0)
    if not has_data.any():
        return [math.nan] * len(predictors), 0.0
    found = {band: of_footprint(values[has_data], pixels.share[has_data]) for band, values in bands.items()}
    return [found[each.band][each.statistic] for each in predictors], pixels.share[has_data].sum() / pixels.share.sum()


def with_limits(frame: Frame, plots: Footprints) -> Frame:
    """Knowing, from the plots, what the canopy's band can hold."""
    x, statistics = plots.x[~np.isnan(plots.x[:, 0])], [each.statistic for each in plots.predictors]
    limits = possible_values(x[:, 0], x[:, statistics.index("p90" if "p90" in statistics else "mean")])
    return replace(frame, limits={plots.predictors[0].band: limits}) if limits else frame


def usable_plots(
    file: str, plots: Footprints, carbon: np.ndarray, stand: np.ndarray
) -> Remarked[tuple[np.ndarray, float]]:
    """With the canopy's floor. `stand` is -1 for a plot that is in none."""
    usable = np.ones(len(carbon), dtype=bool)
    with Remarks() as remarks:
        if not plots.covered.any():
            raise InputError(
                tr(
                    "No plot of {file} lies on the raster's data. Check both coordinate systems, that x and y are "
                    "not swapped, and that degrees west and south are negative.",
                    file=file,
                )
            )
        for is_lost, message in (
            (np.isnan(carbon), N_("Plots with no carbon figure, left out: {ids}.")),
            (
                np.isnan(plots.x[:, 0]),
                N_("Plots with no place, off the raster, or with no data on over a fifth, left out: {ids}."),
            ),
            (stand < 0, N_("Plots in no stand with trees, left out: {ids}.")),
        ):
            if (is_named := is_lost & usable).any():
                remarks.warn(tr(message, ids=some(plots.labels[is_named].tolist(), 30)))
            usable &= ~is_lost
        means, bands = plots.x[:, 0], plots.band_count
        floor = canopy_floor(means[usable], carbon[usable], bands) if usable.any() else NO_FLOOR
        if (is_odd := usable & (is_unseen(means, carbon, floor) | ((means == 0) & (carbon > 0) & (floor < 0)))).any():
            message = tr(
                "The raster shows no canopy over these plots, which have carbon: {ids}. Check their places, and that "
                "they were not cut before the flight. If zero means no data, declare that in the raster.",
                ids=some(plots.labels[is_odd].tolist()),
            )
            remarks.warn(f"{message} {tr('They are left out.')}" if floor > 0 else message)
            usable &= ~is_unseen(means, carbon, floor)
        if (count := int((usable & (means >= floor)).sum())) < FEWEST_PLOTS:
            message = tr(
                "{file} has {count} usable plots, and a calibration needs {least}. Measure more, or use the plots "
                "alone.",
                file=file,
                count=count,
                least=FEWEST_PLOTS,
            )
            raise InputError(message)
        if not is_a_height(means[usable]) and bands == 1:
            message = tr(
                "Over the plots the raster goes from {low} to {high}, which is no canopy height in metres. Another "
                "unit or metric will do; a surface model will not, until the terrain is taken from it.",
                low=float(means[usable].min()),
                high=float(means[usable].max()),
            )
            remarks.warn(message)
    return remarks.on((usable, floor))
