"""What the stands must be told of the plots and the raster, since every stand rests on all of them."""

import numpy as np

from ....ground.codes import WARNING, severity
from ....ground.notes import Notes
from .bare import LITTLE_CARBON
from .calibration import Calibration
from .response import BY_METRE

_MANY_ASTRAY, _FEWEST_ASTRAY, _MANY_PLOTS = 0.1, 2, 0.25
# Heights above the sea differ little from plot to plot, beside their size. Any higher is a canopy in centimetres.
_OF_A_SURFACE, _HIGHEST_LAND = 0.75, 2_000
# In metres: the largest pixel that sees the ground between crowns, and the most that it then reads.
_SHOWS_GAPS, _HIGHEST_GROUND = 2.1, 5


def doubts_of_inputs(done: Calibration, rows: np.ndarray, is_astray: np.ndarray) -> Notes:
    """`rows` is each plot's stand, and `is_astray` marks those that lie outside the stand that they name."""
    notes, stand = Notes(len(done.area)), done.population.stand
    are_many = is_astray.sum() >= max(_MANY_ASTRAY * len(is_astray), _FEWEST_ASTRAY)
    is_doubted = (done.area > 0) & (are_many | np.isin(stand, stand[rows[is_astray]]))
    notes.add("plots_astray", is_doubted, f"plots={is_astray.sum()}" if are_many else "")
    if done.footprints.band_count > 1 or not done.uses_raster:
        return notes
    notes.add("may_be_surface", (done.area > 0) & _looks_like_a_surface(done))
    if done.is_in_metres:
        most = np.maximum(BY_METRE[1] * done.seen.x[:, 0] * done.seen.canopy, LITTLE_CARBON)
        notes.add("implausible_result", done.stands.mean > most, "c_tha/b1_mean")
    return notes


def _looks_like_a_surface(done: Calibration) -> bool:
    """On low land it has a canopy's values, but no gap or road in it goes down to zero."""
    means = done.plots.x[:, 0]
    if done.is_in_metres:
        return max(done.footprints.pixel) <= _SHOWS_GAPS and min(done.map.cells.frame.lowest) > _HIGHEST_GROUND
    return bool(1 < means.max() < _HIGHEST_LAND and means.min() > _OF_A_SURFACE * means.max())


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
