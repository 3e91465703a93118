"""The interval of a projection: that of its start, and an error of the gain, which widens it with the years."""

from dataclasses import replace

import numpy as np

from ...ground.progress import Progress
from ...tables.arrays import pick
from ..catalogue.model import Equations
from ..stock.parts import rows_of
from ..stock.uncertainty import Interval, Simulated, Simulation, SimulationSettings, simulate_stands
from .figures import Figures
from .history import History
from .projection import Projection

# The standard deviation of the gain on the log scale, for a model that states none. Both are assumed: a model of the
# user's is taken to be no better than the built-in curve is between companies, and a borrowed one to be far worse.
_OWN, _BORROWED = 0.2, 0.5


def growth_error(equations: Equations) -> float:
    return equations.errors.get("growth", _BORROWED if equations.model.built_in else _OWN)


def with_interval(
    projection: Projection, settings: SimulationSettings, progress: Progress
) -> tuple[Projection, Interval | None]:
    curves, rows, end = projection.curves, projection.rows, projection.end
    with np.errstate(invalid="ignore", divide="ignore"):
        kept = np.nan_to_num(projection.start.stock.values["c_tha"] / end.stock.values["c_tha"], posinf=0)
    # After a cut, all that stands is growth.
    kept[projection.timeline.cuts(rows, projection.timeline.span[rows]) > 0] = 0

    def grow(simulation: Simulation, places: np.ndarray, values: np.ndarray) -> np.ndarray:
        gain = np.ones(values.shape)
        for index in np.unique(curves.curve[rows[places]]):
            equations = curves.curves[index].equations
            error = growth_error(equations)
            gain[:, curves.curve[rows[places]] == index] = simulation.multiplier(error, equations.model.id, "growth")
            simulation.covered[equations.model.id] = [f"growth {100 * error:g} %"]
        return np.maximum(values * end.ratio[places] * (kept[places] + (1 - kept[places]) * gain), 0)

    area = projection.columns["c_area_ha"]
    stock = replace(end.stock, notes=end.stock.notes + projection.notes.spread(rows))
    _, limits, interval = simulate_stands(stock, area[rows], settings, progress, grow)
    columns = {}
    for name, values in limits.items():
        # Zero for bare land, and empty for a stand that has no figure.
        columns[name] = projection.columns["c_tha"] * 0
        columns[name][rows] = values
    return replace(projection, columns=projection.columns | columns), interval


def estate_interval(
    history: History, figures: Figures, area: np.ndarray, settings: SimulationSettings | None, progress: Progress
) -> Simulated:
    """A default stock, and a curve at its own level, have no known error."""
    if settings is None:
        return Simulated(figures.stock, {}, None)
    source = np.where(figures.stock.values["c_tha"] > 0, figures.source, -1)
    with np.errstate(all="ignore"):
        ratio = figures.stock.values["c_tha"] / pick(history.base.values["c_tha"], source)
    errors = {curve.equations.model.id: growth_error(curve.equations) for curve in history.curves.curves}

    def grow(simulation: Simulation, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
        gain, kept = np.ones(values.shape), figures.kept[rows]
        for model in filter(None, set(figures.growth_model[rows])):
            gain[:, figures.growth_model[rows] == model] = simulation.multiplier(errors[model], model, "growth")
            simulation.covered[model] = [f"growth {100 * errors[model]:g} %"]
        return np.maximum(values * ratio[rows] * (kept + (1 - kept) * gain), 0)

    drawn = replace(figures.stock, applied=rows_of(history.base, source).applied)
    simulated = simulate_stands(drawn, area, settings, progress, grow)
    return simulated._replace(stock=replace(simulated.stock, applied=[]))
