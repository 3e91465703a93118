"""From plots, a raster and the stands to each stand's carbon and the estate's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....ground.errors import InputError, wrong_value
from ....ground.language import tr
from ....ground.notes import Notes
from ....ground.option_names import option_name
from ....ground.progress import Progress
from ....shapes.area import is_areal
from ....shapes.overlay import valid_shapes
from ....tables.arrays import only
from ...inventory.shape.groups import typical
from ...inventory.stands import StandMap
from ...stock.evaluate import HIGHEST_USUAL_STOCK
from ..placement import stand_numbers
from ..strata import MappedLand
from .carbon_map import CarbonMap, Survey
from .cells import Cells
from .estimates import Assisted, StandEstimates, estate_mean, stand_means
from .footprints import Footprints
from .forms import Choice, Line, Places, choose_line
from .frame import Frame
from .population import Population, population_of
from .predictors import Predictor, is_a_height

# Of a stand: with less data it has no figure, and with less than the second a warning.
_LEAST_COVERED, _WELL_COVERED = 0.5, 0.95
_MUCH_OUTSIDE = 1 / 3
# A mean height, in metres.
_NO_CANOPY = 0.5


@dataclass(frozen=True)
class Calibration:
    footprints: Footprints
    # The rows of the usable plots, and those plots.
    used: np.ndarray
    plots: Places
    carbon: np.ndarray
    population: Population
    choice: Choice
    estate: Assisted
    # By row of the stands. NaN where the stand is not mapped.
    stands: StandEstimates
    covered: np.ndarray
    # That of the mapped stands, and 0 for the rest.
    area: np.ndarray
    map: CarbonMap
    survey: Survey
    notes: Notes

    @property
    def uses_raster(self) -> bool:
        return bool(self.choice.chosen.form.predictors)


def calibrate(
    frame: Frame,
    stands: StandMap,
    land: MappedLand,
    plots: Footprints,
    carbon: np.ndarray,
    rows: np.ndarray,
    forced: Sequence[str],
    progress: Progress,
) -> Calibration:
    """`rows` is each plot's row of the stands, or -1 for a plot that is not used."""
    used = np.flatnonzero(rows >= 0)
    population = population_of(stands, land, stand_numbers(stands), rows[used])
    shapes = frame.in_pixels(only(population.is_mapped, valid_shapes(stands.layer, frame.crs)))
    cells = Cells(frame, only(is_areal(shapes), shapes), plots, typical(plots.area[used]))
    x, covered, is_narrow = cells.by_stand(lambda done: progress(0.85 * done))
    is_mapped = population.is_mapped & (covered >= _LEAST_COVERED)
    area = np.where(is_mapped, np.nan_to_num(stands.readings["area"]), 0)
    if not area.any():
        raise InputError(
            tr(
                "{file} covers under half of every stand. Check it, or draw the part that it covers.",
                file=frame.raster.name,
            )
        )
    sample = Places(plots.x[used], population.stand[rows[used]], population.group[rows[used]])
    ground = Places(np.nan_to_num(x), population.stand, population.group)
    has_cover = is_a_height(sample.x[:, 0])
    usable = [index for index, each in enumerate(plots.predictors) if each.statistic != "cover" or has_cover]
    # A line that is carried down to bare ground, where it has no plot, gives less than nothing or a false remainder.
    has_no_plot = is_mapped & ~np.isin(ground.stand, sample.stand)
    is_empty = has_no_plot & has_cover & (ground.x[:, 0] < min(_NO_CANOPY, sample.x[:, 0].min() / 2))

    def mean_by(line: Line) -> Assisted:
        return estate_mean(line, sample, ground, area * ~is_empty, float(area[is_empty].sum()))

    choice = choose_line(
        sample, carbon[used], usable, lambda line: mean_by(line).variance, _named(plots.predictors, forced)
    )
    estimates = StandEstimates(
        *(np.where(is_mapped, each, np.nan) for each in stand_means(choice.chosen, sample, ground))
    )
    is_below = (estimates.mean < 0) & ~is_empty
    has_no_canopy, is_empty = is_empty, is_empty | (is_below & has_no_plot)
    estimates.mean[is_empty], estimates.variance[is_empty] = 0, np.nan
    carbon_map = CarbonMap(cells, choice.chosen, sample, population.group, estimates.offset, is_empty)
    survey = carbon_map.survey(lambda done: progress(0.85 + 0.15 * done))
    notes = population.notes.copy()
    for code, where, shares in (
        ("not_covered", population.is_mapped & ~is_mapped, covered),
        ("partly_covered", is_mapped & (covered < _WELL_COVERED), covered),
        ("extrapolated", (survey.outside > _MUCH_OUTSIDE) & ~has_no_canopy, survey.outside),
    ):
        notes.add(code, where, [f"{100 * share:.0f} %" for share in shares[where]])
    notes.add("below_zero", is_below)
    notes.add("no_canopy", has_no_canopy)
    notes.add("mixed_pixels", is_mapped & is_narrow)
    notes.add("implausible_result", estimates.mean > HIGHEST_USUAL_STOCK)
    notes.add("raster_no_better", is_mapped & (not choice.chosen.form.predictors))
    estate = mean_by(choice.chosen)
    return Calibration(
        plots,
        used,
        sample,
        carbon[used],
        population,
        choice,
        estate,
        estimates,
        covered,
        area,
        carbon_map,
        survey,
        notes,
    )


def _named(predictors: Sequence[Predictor], names: Sequence[str]) -> list[int]:
    """A statistic alone is the first band's."""
    known = [each.name for each in predictors]
    wanted = [name if name in known else f"b{predictors[0].band}_{name}" for name in map(str.lower, names)]
    for name, given in zip(wanted, names, strict=True):
        if name not in known:
            raise wrong_value(f"{option_name('predictor')} {given}", known)
    return list(dict.fromkeys(map(known.index, wanted)))
