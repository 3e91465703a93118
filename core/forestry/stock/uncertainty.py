"""A seeded Monte Carlo interval for the error of models and factors.

An error is drawn once for all the stands that share it, so it does not average away in a total.
"""

import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypedDict

import numpy as np

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.progress import Progress
from ..catalogue.model import Equations
from .chain import Chain, Draw
from .evaluate import AppliedModel, Stock
from .totals import total

# Stands times draws held at once. Every step of the chain makes an array of this size.
CELLS = 400_000
# The error of carrying a published model to another site, as a standard deviation on the log scale, in per cent.
# docs/accuracy.md derives it from felled trees.
TRANSFER_PCT = 33


@dataclass(frozen=True)
class SimulationSettings:
    draws: int
    seed: int
    confidence: float
    # By factor, its standard deviation in per cent.
    errors: Mapping[str, float]


class Interval(TypedDict):
    """The estate's interval, as the run record holds it."""

    draws: int
    seed: int
    confidence: float
    # By model, the errors that were drawn.
    covered: dict[str, list[str]]
    low_c_t: float | None
    high_c_t: float | None
    # The carbon whose models have no known error, and those models.
    unknown_c_t: float
    unknown_models: list[str]
    # None where no model took it. The other two are the interval without it.
    transfer_pct: float | None
    local_low_c_t: float | None
    local_high_c_t: float | None


class Simulation:
    def __init__(self, stock: Stock, settings: SimulationSettings) -> None:
        self.stock = stock
        self.draws, self.seed = settings.draws, settings.seed
        self.confidence = settings.confidence
        self.errors = {name: error for name, error in settings.errors.items() if name != "transfer"}
        self._transfer_pct = settings.errors.get("transfer", TRANSFER_PCT)
        self._all_transfer = "transfer" in settings.errors
        # The rows that take that error.
        self._carried = np.zeros(stock.notes.size, dtype=bool)
        self.covered: dict[str, list[str]] = {}
        self.unknown = np.zeros(stock.notes.size, dtype=bool)

    def _random(self, *names: str) -> np.random.Generator:
        """A stream of its own for each error, so that a stand's interval does not depend on the other stands."""
        return np.random.default_rng([self.seed, *(zlib.crc32(name.encode()) for name in names)])

    def multiplier(self, deviation: float, *names: str) -> np.ndarray:
        return np.exp(deviation * self._random(*names).standard_normal((self.draws, 1)))

    def _takes_transfer(self, use: AppliedModel) -> bool:
        return bool(self._transfer_pct) and (use.equations.model.built_in or self._all_transfer)

    def _draw(self, equations: Equations) -> Draw:
        model, draw = equations.model, Draw()
        draw.user_errors = {name: self.multiplier(error / 100, name) for name, error in self.errors.items()}
        draw.model_errors = {name: self.multiplier(error, model.id, name) for name, error in equations.errors.items()}
        if covariance := model.data.get("covariance"):
            names, matrix = [name.lower() for name in covariance["names"]], np.array(covariance["matrix"], dtype=float)
            # As correlations, since coefficients of very different sizes would lose the small ones to rounding.
            size = np.sqrt(np.abs(np.diag(matrix))) + 1e-300
            try:
                shifts = self._random(model.id).multivariate_normal(
                    0 * size, matrix / size / size[:, None], self.draws, check_valid="raise", tol=1e-6, method="eigh"
                )
            except ValueError:
                raise InputError(
                    tr("The covariance of {id} is not a valid one. Fit the model again.", id=model.id)
                ) from None
            draw.coefficients = {
                n: equations.coefficients[n] + size[i] * shifts[:, i : i + 1] for i, n in enumerate(names)
            }
        return draw

    def batches(self, progress: Progress) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Rows, and their t C/ha in every draw, of shape (draws, rows)."""
        done = 0
        for use in self.stock.applied:
            draw, places = self._draw(use.equations), np.flatnonzero(~self.stock.failed[use.rows])
            if len(places):
                self._note_cover(use, draw)
            transfer = self.multiplier(self._transfer_pct / 100, "transfer") if self._takes_transfer(use) else 1.0
            stems = len(use.trees.dap) / len(use.rows) if use.trees else 1
            step = max(int(CELLS / self.draws / max(stems, 1)), 1)
            for start in range(0, len(places), step):
                part = places[start : start + step]
                inputs = {name: values[part] for name, values in use.inputs.items()}
                chain = Chain(use.equations, inputs, use.trees.of(part) if use.trees else None, draw)
                values = np.broadcast_to(chain.results(self.stock.pools)["c_tha"] * transfer, (self.draws, len(part)))
                # A draw that breaks the equation counts as nothing, which can only widen the interval downwards.
                yield use.rows[part], np.where(np.isfinite(values) & (values > 0), values, 0.0)
                done += len(part)
                progress(done / self.stock.notes.size)

    def _note_cover(self, use: AppliedModel, draw: Draw) -> None:
        equations = use.equations
        replaced = [name for name in use.inputs if not np.isnan(use.inputs[name]).any()]
        own = [name for name in draw.model_errors if name not in replaced and name not in (*self.errors, "growth")]
        own += ["transfer"] if self._takes_transfer(use) else []
        self._carried[use.rows] = self._takes_transfer(use)
        own += ["covariance"] if draw.coefficients else []
        given = [name for name in self.errors if name in (*equations.factor_names, *equations.inputs)]
        self.covered[equations.model.id] = [*own, *(f"{name} {self.errors[name]:g} %" for name in given)]
        self.unknown[use.rows] = not own

    def limits(self, draws: np.ndarray) -> np.ndarray:
        """The lower and upper limits along the first axis; NaN where nothing varied, since that is no certainty."""
        tail = (100 - self.confidence) / 2
        low, high = np.percentile(draws, [tail, 100 - tail], axis=0)
        return np.where(high - low > 1e-9 * high, [low, high], np.nan)

    def interval(self, totals: np.ndarray, carbon: np.ndarray, unknown: np.ndarray) -> Interval:
        """`totals` is the estate's carbon in each draw."""
        # By stand where the rows are stands; a sample's plots count alike.
        by_row = np.nan_to_num(carbon if len(carbon) == len(self._carried) else self.stock.values["c_tha"])
        share = by_row[self._carried].sum() / (by_row.sum() or 1)
        local = totals / (1 + share * (self.multiplier(self._transfer_pct / 100, "transfer").ravel() - 1))
        local_low, local_high = (None if np.isnan(limit) else float(limit) for limit in self.limits(local))
        low, high = (None if np.isnan(limit) else float(limit) for limit in self.limits(totals))
        unknown_models = set(self.stock.model_ids()[self.unknown]) - {None}
        return Interval(
            draws=self.draws,
            seed=self.seed,
            confidence=self.confidence,
            covered=self.covered,
            low_c_t=low,
            high_c_t=high,
            unknown_c_t=total(carbon[unknown]) or 0.0,
            unknown_models=sorted(unknown_models),
            transfer_pct=self._transfer_pct if self._carried.any() else None,
            local_low_c_t=local_low,
            local_high_c_t=local_high,
        )


def interval_columns(limits: np.ndarray, area: np.ndarray) -> dict[str, np.ndarray]:
    return {"c_lo_tha": limits[0], "c_hi_tha": limits[1], "c_lo_t": limits[0] * area, "c_hi_t": limits[1] * area}


def with_unknown_errors(notes: Notes, unknown: np.ndarray) -> Notes:
    noted = notes.copy()
    noted.add("no_model_error", unknown & ~notes.failed())
    return noted


Growing = Callable[[Simulation, np.ndarray, np.ndarray], np.ndarray]


class Simulated(NamedTuple):
    # With the notes of the simulation.
    stock: Stock
    columns: dict[str, np.ndarray]
    interval: Interval | None


def simulate_stands(
    stock: Stock, area: np.ndarray, settings: SimulationSettings | None, progress: Progress, grow: Growing | None = None
) -> Simulated:
    """Each stand's interval and the estate's; neither without settings. `grow` takes the draws on to a later age."""
    if settings is None:
        return Simulated(stock, {}, None)
    simulation = Simulation(stock, settings)
    limits = np.full((2, len(area)), np.nan)
    totals, is_drawn = np.zeros(settings.draws), np.zeros(len(area), dtype=bool)
    for rows, values in simulation.batches(progress):
        values = grow(simulation, rows, values) if grow else values
        limits[:, rows] = simulation.limits(values)
        totals += values @ np.nan_to_num(area[rows])
        is_drawn[rows] = True
    is_fixed = ~is_drawn & (stock.values["c_tha"] > 0)
    totals += np.nansum((stock.values["c_tha"] * area)[is_fixed])
    simulation.unknown |= is_fixed
    limits[:, stock.values["c_tha"] == 0] = 0
    interval = simulation.interval(totals, stock.values["c_tha"] * area, simulation.unknown)
    notes = with_unknown_errors(stock.notes, simulation.unknown)
    return Simulated(replace(stock, notes=notes), interval_columns(limits, area), interval)
