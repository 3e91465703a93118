"""A few straight-line forms, and the choice among them by leaving out whole stands."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....ground.errors import InputError
from ....ground.language import tr
from ...textbook.assisted import least_squares, left_out_residuals

# Plots for each predictor after the first, and in a stratum that has a fit of its own.
_PLOTS_A_PREDICTOR, _MOST_PREDICTORS = 10, 3
FEWEST_IN_STRATUM = 6
# A form must cut the squared error to this share of a simpler one's, or the gain may be only luck.
_CLEARLY_BETTER = 0.9
_FEWEST_STANDS = 3


class Places(NamedTuple):
    """Plots, or the rows of the stand map."""

    x: np.ndarray
    stand: np.ndarray
    # Strata, with the small ones put together. They are numbered from 0.
    group: np.ndarray


class Form(NamedTuple):
    # Columns of x. With none, it is the plots' mean.
    predictors: tuple[int, ...]
    # 1 for one fit to all the plots.
    groups: int

    def design(self, x: np.ndarray, group: np.ndarray) -> np.ndarray:
        terms = np.column_stack([np.ones(len(x)), x[:, list(self.predictors)]])
        return (
            terms if self.groups == 1 else np.hstack([terms * (group == each)[:, None] for each in range(self.groups)])
        )


@dataclass(frozen=True)
class Line:
    """A form with its fit."""

    form: Form
    design: np.ndarray
    coefficients: np.ndarray
    residuals: np.ndarray
    # Each plot's miss by a fit without it, and without its whole stand.
    left_out: np.ndarray
    crossed: np.ndarray

    @property
    def squared_error(self) -> float:
        return float(np.mean(self.crossed**2))

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    def predict(self, x: np.ndarray, group: np.ndarray) -> np.ndarray:
        return np.asarray(self.form.design(x, group) @ self.coefficients)


def leaves_out_stands(plots: Places) -> bool:
    return len(np.unique(plots.stand)) >= _FEWEST_STANDS


def fit_line(form: Form, plots: Places, carbon: np.ndarray) -> Line | None:
    """None if the plots, less any one stand's, do not settle it."""
    design = form.design(plots.x, plots.group)
    sizes = np.abs(design).max(axis=0)
    if not sizes.all() or len(carbon) < design.shape[1] + 2 or np.linalg.matrix_rank(design / sizes, 1e-6) < len(sizes):
        return None
    solver = least_squares(design)
    residuals, crossed = carbon - design @ solver @ carbon, np.empty(len(carbon))
    folds = plots.stand if leaves_out_stands(plots) else np.arange(len(carbon))
    for rows in pd.Series(folds).groupby(folds).indices.values():
        rest = np.eye(len(rows)) - design[rows] @ solver[:, rows]
        if np.linalg.eigvalsh(rest)[0] < 1e-9:
            return None
        crossed[rows] = np.linalg.solve(rest, residuals[rows])
    return Line(form, design, solver @ carbon, residuals, left_out_residuals(design, residuals), crossed)


def _rises_to_the_ground(line: Line, plots: Places, of_canopy: Collection[int]) -> bool:
    """Two measures of one canopy can make a U, which fits the plots well and maps weeds as a grown forest."""
    if len(bare := [each for each in line.form.predictors if each in of_canopy]) < 2:
        return False
    ground = plots.x.copy()
    ground[:, bare] = 0
    return bool((line.predict(ground, plots.group) > line.predict(plots.x, plots.group)).any())


class Choice(NamedTuple):
    chosen: Line
    # The plots' mean, as the raster's rival.
    plain: Line
    tried: list[Line]


def choose_line(
    plots: Places,
    carbon: np.ndarray,
    usable: Sequence[int],
    variance: Callable[[Line], float],
    of_canopy: Collection[int],
    forced: Sequence[int] = (),
) -> Choice:
    """`usable` are the columns to try, the likeliest first, and `of_canopy` those that are zero on bare ground.

    `variance` gives that of the estate's mean.
    """
    tried: list[Line] = []

    def fitted(forms: Iterable[Form]) -> list[Line]:
        lines = [line for form in forms if (line := fit_line(form, plots, carbon))]
        lines = [line for line in lines if forced or not _rises_to_the_ground(line, plots, of_canopy)]
        tried.extend(lines)
        return lines

    def improved(line: Line, rivals: list[Line], must_be_surer: bool = True) -> Line:
        # A predictor can seem to help while the plots do not span the area's values of it.
        rivals = [each for each in rivals if not must_be_surer or variance(each) <= variance(line)]
        best = min(rivals, key=lambda each: each.squared_error, default=line)
        return best if best.squared_error < _CLEARLY_BETTER * line.squared_error else line

    plains, bests = [], []
    for groups in sorted({1, int(plots.group.max()) + 1}):
        plains += fitted([Form((), groups)])
        lines = fitted([Form(tuple(forced), groups)] if forced else (Form((each,), groups) for each in usable))
        if not lines:
            continue
        line, fewest = improved(lines[0], lines[1:], False), np.bincount(plots.group * (groups > 1)).min()
        for _ in range(0 if forced else min(fewest // _PLOTS_A_PREDICTOR, _MOST_PREDICTORS) - 1):
            rest = (each for each in usable if each not in line.form.predictors)
            line, last = improved(line, fitted(Form((*line.form.predictors, each), groups) for each in rest)), line
            if line is last:
                break
        bests.append(line)
    plain = improved(plains[0], plains[1:], False)
    if forced and not bests:
        raise InputError(
            tr(
                "The plots do not settle these predictors: one hardly varies among them, or two go together. Name "
                "fewer with --predictor."
            )
        )
    best = improved(bests[0], bests[1:], False) if bests else plain
    return Choice(best if forced else improved(plain, [best], False), plain, tried)
