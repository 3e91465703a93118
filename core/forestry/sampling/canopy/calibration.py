"""From plots, a raster and the stands to each stand's carbon and the estate's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....ground.errors import InputError, wrong_value
from ....ground.language import tr
from ....ground.notes import Notes, values_of
from ....ground.option_names import option_name
from ....ground.progress import Progress
from ....ground.text import fold
from ....shapes.area import is_areal
from ....shapes.overlay import valid_shapes
from ....tables.arrays import only
from ...inventory.shape.groups import typical
from ...inventory.stands import StandMap
from ...stock.evaluate import HIGHEST_USUAL_STOCK
from ..placement import stand_numbers
from ..strata import MappedLand
from .bare import LITTLE_CARBON
from .carbon_map import Canopy, CarbonMap, Survey
from .cells import Cells, StandCells
from .estimates import Assisted, StandEstimates, estate_mean, stand_means
from .footprints import Footprints
from .forms import Choice, Line, Places, choose_line
from .frame import Frame
from .population import Population, population_of
from .predictors import COVER_HEIGHT, Predictor, is_a_height, worth_trying

# Of a stand: with less data it has no figure, and with less than the second a warning.
_LEAST_COVERED, _WELL_COVERED = 0.5, 0.95
_MUCH_OUTSIDE = 1 / 3
_MUCH_BARE = 0.1
_MUCH_OF_A_MEAN = 0.05


class WholeSample(NamedTuple):
    """The plots of the fit, and the empty ones on bare ground."""

    carbon: np.ndarray
    area: np.ndarray
    group: np.ndarray


@dataclass(frozen=True)
class Calibration:
    footprints: Footprints
    # The rows of the usable plots that have a canopy, and those plots.
    used: np.ndarray
    plots: Places
    carbon: np.ndarray
    whole_sample: WholeSample
    population: Population
    choice: Choice
    estate: Assisted
    # By row of the stands. NaN where the stand is not mapped.
    stands: StandEstimates
    seen: StandCells
    # That of the mapped stands, and 0 for the rest.
    area: np.ndarray
    map: CarbonMap
    survey: Survey
    notes: Notes

    @property
    def uses_raster(self) -> bool:
        return bool(self.choice.chosen.form.predictors)

    @property
    def is_in_metres(self) -> bool:
        return is_a_height(self.plots.x[:, 0])


def calibrate(
    frame: Frame,
    stands: StandMap,
    land: MappedLand,
    plots: Footprints,
    carbon: np.ndarray,
    rows: np.ndarray,
    floor: float,
    forced: Sequence[str],
    progress: Progress,
) -> Calibration:
    """`rows` is each plot's row of the stands, or -1 for a plot that is not used. `floor` is the canopy's."""
    sampled = np.flatnonzero(rows >= 0)
    used = sampled[plots.x[sampled, 0] >= floor]
    population = population_of(stands, land, stand_numbers(stands), rows[used])
    shapes = frame.in_pixels(only(population.is_mapped, valid_shapes(stands.layer, frame.crs)))
    cells = Cells(frame, only(is_areal(shapes), shapes), plots, typical(plots.area[used]))
    seen = cells.by_stand(floor, lambda done: progress(0.85 * done))
    is_mapped = population.is_mapped & (seen.covered >= _LEAST_COVERED)
    area = np.where(is_mapped, np.nan_to_num(stands.readings["area"]), 0)
    if not area.any():
        raise InputError(
            tr(
                "{file} covers under half of every stand. Check it, or draw the part that it covers.",
                file=frame.raster.name,
            )
        )
    sample = Places(plots.x[used], population.stand[rows[used]], population.group[rows[used]])
    ground, in_metres = Places(seen.x, population.stand, population.group), is_a_height(sample.x[:, 0])
    usable = worth_trying(plots.predictors, sample.x)
    has_no_plot = is_mapped & ~np.isin(ground.stand, sample.stand)
    # The few cells above the floor in a bare stand are weeds, or a neighbour's crowns.
    canopy = np.where(has_no_plot & (seen.x[:, 0] * seen.canopy < floor), 0, seen.canopy)

    def mean_by(line: Line, area: np.ndarray = area) -> Assisted:
        return estate_mean(line, sample, ground, area * canopy, float(area @ (1 - canopy)))

    of_canopy = [index for index, each in enumerate(plots.predictors) if each.band == plots.predictors[0].band]
    named = _named(frame, plots.predictors, forced)
    choice = choose_line(sample, carbon[used], usable, lambda line: mean_by(line).variance, of_canopy, named)
    under_canopy, notes = stand_means(choice.chosen, sample, ground), population.notes.copy()
    is_below = is_mapped & (under_canopy.mean < 0) & (canopy > 0)
    # Seedlings hold next to nothing; of taller trees, such a fit says nothing.
    is_beyond = is_below & has_no_plot & ~(in_metres & (seen.x[:, 0] < COVER_HEIGHT))
    is_beyond |= is_below & np.isin(ground.stand, sample.stand[carbon[used] > LITTLE_CARBON])
    notes.add("not_covered", *_shares(population.is_mapped & ~is_mapped, seen.covered))
    notes.add("beyond_the_plots", is_beyond)
    notes.add("below_zero", is_below & ~is_beyond)
    notes.add("no_canopy", is_mapped & (canopy == 0))
    is_mapped, area, canopy[is_below & has_no_plot] = is_mapped & ~is_beyond, area * ~is_beyond, 0
    estimates = _over_whole_stands(under_canopy, canopy, is_mapped)
    offset = np.where(is_mapped, under_canopy.offset, np.nan)
    carbon_map = CarbonMap(cells, choice.chosen, sample, population.group, offset, Canopy(floor, canopy))
    survey = carbon_map.survey(carbon[used].max(), lambda done: progress(0.85 + 0.15 * done))
    notes.add("partly_covered", *_shares(is_mapped & (seen.covered < _WELL_COVERED), seen.covered))
    notes.add("partly_bare", *_shares(is_mapped & (canopy > 0) & (1 - canopy > _MUCH_BARE), 1 - canopy))
    notes.add("extrapolated", *_shares(survey.outside - (1 - canopy) > _MUCH_OUTSIDE, survey.outside))
    is_lowered = (estimates.mean > 0) & (survey.deficit > _MUCH_OF_A_MEAN * estimates.mean)
    notes.add("partly_below_zero", is_lowered, values_of("c_tha", -np.round(survey.deficit[is_lowered], 2)))
    is_raised = survey.excess > _MUCH_OF_A_MEAN * np.abs(estimates.mean)
    notes.add("above_the_plots", is_raised, values_of("c_tha", np.round(survey.excess[is_raised], 2)))
    notes.add("mixed_pixels", is_mapped & seen.is_narrow)
    notes.add("implausible_result", estimates.mean > HIGHEST_USUAL_STOCK)
    notes.add("raster_no_better", is_mapped & (not choice.chosen.form.predictors))
    return Calibration(
        footprints=plots,
        used=used,
        plots=sample,
        carbon=carbon[used],
        whole_sample=WholeSample(carbon[sampled], plots.area[sampled], population.group[rows[sampled]]),
        population=population,
        choice=choice,
        estate=mean_by(choice.chosen, area),
        stands=estimates,
        seen=seen._replace(canopy=canopy),
        area=area,
        map=carbon_map,
        survey=survey,
        notes=notes,
    )


def _over_whole_stands(under_canopy: StandEstimates, canopy: np.ndarray, is_mapped: np.ndarray) -> StandEstimates:
    whole = under_canopy._replace(
        mean=np.where(canopy > 0, under_canopy.mean * canopy, 0),
        offset=under_canopy.offset * canopy,
        variance=np.where(canopy > 0, under_canopy.variance * canopy**2, np.nan),
    )
    return StandEstimates(*(np.where(is_mapped, each, np.nan) for each in whole))


def _shares(where: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, list[str]]:
    return where, [f"{100 * share:.0f} %" for share in shares[where]]


def _named(frame: Frame, predictors: Sequence[Predictor], names: Sequence[str]) -> list[int]:
    """A statistic alone is the first band's, and a band's own name is its mean."""
    known = {each.name: index for index, each in enumerate(predictors)}
    others = {each.statistic: index for index, each in enumerate(predictors) if each.band == predictors[0].band}
    others |= {fold(frame.raster.bands[each.band]): known[f"b{each.band}_mean"] for each in predictors}
    for name in names:
        if fold(name) not in others | known:
            raise wrong_value(f"{option_name('predictor')} {name}", list(known))
    return list(dict.fromkeys((others | known)[fold(name)] for name in names))
