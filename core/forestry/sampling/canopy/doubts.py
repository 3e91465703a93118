"""What the stands must be told of the plots and the raster, since every stand rests on all of them."""

import numpy as np

from ....ground.codes import WARNING, severity
from ....ground.notes import Notes
from .bare import LITTLE_CARBON
from .calibration import Calibration
from .response import BY_METRE

_MANY_ASTRAY, _FEWEST_ASTRAY, _MANY_PLOTS = 0.1, 3, 0.25
# Heights above the sea differ little from plot to plot, beside their size. Any higher is a canopy in centimetres.
_OF_A_SURFACE, _HIGHEST_LAND = 0.75, 2_000


def doubts_of_inputs(done: Calibration, is_astray: np.ndarray) -> Notes:
    """`is_astray` marks the plots that lie outside the stand that they name."""
    notes, means = Notes(len(done.area)), done.plots.x[:, 0]
    is_fitted, is_alone = (
        (done.area > 0) & done.uses_raster,
        len({each.band for each in done.footprints.predictors}) == 1,
    )
    if is_astray.sum() >= max(_MANY_ASTRAY * len(is_astray), _FEWEST_ASTRAY):
        notes.add("plots_astray", done.area > 0, f"plots={is_astray.sum()}")
    is_even = 1 < means.max() < _HIGHEST_LAND and means.min() > _OF_A_SURFACE * means.max()
    if is_alone and is_even and not done.is_in_metres:
        notes.add("may_be_surface", is_fitted)
    if is_alone and done.is_in_metres:
        most = np.maximum(BY_METRE[1] * done.seen.x[:, 0] * done.seen.canopy, LITTLE_CARBON)
        notes.add("implausible_result", is_fitted & (done.stands.mean > most), "c_tha/b1_mean")
    return notes


def carried_warnings(done: Calibration, plots: Notes, rows: np.ndarray) -> Notes:
    """A stand bears the warnings of its own plots, and those that many plots have. `rows` is each plot's stand."""
    notes, stand = Notes(len(done.area)), done.population.stand
    for code in sorted({note.code for note in plots.items if severity(note.code) == WARNING}):
        has_it = plots.has(code)
        counts = np.bincount(stand[rows[has_it]], minlength=stand.max() + 1)[stand]
        counts = np.full(len(stand), has_it.sum()) if has_it.mean() > _MANY_PLOTS else counts
        is_warned = (done.area > 0) & (counts > 0)
        notes.add(code, is_warned, [f"plots={count}" for count in counts[is_warned]])
    return notes
