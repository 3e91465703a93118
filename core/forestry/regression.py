"""Least squares for any form that a formula can state, with its statistics on the original scale."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import linalg, optimize

from ..ground.language import tr
from .catalogue.formula import Formula

Data = Mapping[str, np.ndarray]
# Past this the data cannot tell the coefficients apart, and their errors mean nothing.
_WORST_CONDITION = 1e9


class NoFit(Exception):
    """One form cannot be fitted; the others may be."""


@dataclass(frozen=True)
class Form:
    """Linear in its `terms`, as it is or in logarithms; or else `curve`, searched from each of its `starts`."""

    name: str
    terms: tuple[str, ...] = ()
    logarithmic: bool = False
    curve: str = ""
    # Formulas of ymax, ymean, and the like for each variable, as in dapmax.
    starts: tuple[tuple[str, ...], ...] = ()
    prefix: str = "b"

    @property
    def names(self) -> list[str]:
        return [f"{self.prefix}{index}" for index in range(len(self.starts[0]) if self.curve else len(self.terms) + 1)]

    @property
    def text(self) -> str:
        if self.curve:
            return self.curve
        products = (
            f"{b} {t[2:]}" if t.startswith("1 /") else f"{b} * {t}"
            for b, t in zip(self.names[1:], self.terms, strict=True)
        )
        total = " + ".join([self.names[0], *products])
        return f"exp({total})" if self.logarithmic else total


@dataclass
class Fit:
    name: str
    formula: str
    coefficients: dict[str, float]
    covariance: np.ndarray
    observed: np.ndarray
    predicted: np.ndarray
    # The residual standard error on the log scale, for a fit made there.
    log_error: float | None = None
    fixed: dict[str, float] = field(default_factory=dict)

    @property
    def errors(self) -> np.ndarray:
        return np.sqrt(np.diag(self.covariance))

    @property
    def r2(self) -> float:
        return float(1 - np.mean((self.observed - self.predicted) ** 2) / np.var(self.observed))

    @property
    def adjusted_r2(self) -> float:
        return 1 - (1 - self.r2) * (len(self.observed) - 1) / (len(self.observed) - len(self.coefficients))

    @property
    def syx_pct(self) -> float:
        squares = np.sum((self.observed - self.predicted) ** 2)
        return float(100 * np.sqrt(squares / (len(self.observed) - len(self.coefficients))) / np.mean(self.observed))

    @property
    def bias_pct(self) -> float:
        return float(100 * (self.predicted.sum() / self.observed.sum() - 1))

    @property
    def positive(self) -> bool:
        return bool((self.predicted > 0).all())

    def predict(self, data: Data) -> np.ndarray:
        scope = {**data, **self.coefficients, **self.fixed}
        return np.asarray(Formula(self.formula, scope, self.name)(scope))

    def correct_bias(self) -> None:
        if self.log_error is not None:
            self.fixed["correction"] = float(np.exp(self.log_error**2 / 2))
            self.formula, self.predicted = f"correction * {self.formula}", self.predicted * self.fixed["correction"]


def covariance_of(design: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    rows, count = design.shape
    scale = np.linalg.norm(design, axis=0)
    if rows < count + 2:
        raise NoFit(tr("too few measurements"))
    if not np.isfinite(design).all() or not scale.all() or np.linalg.cond(design / scale) > _WORST_CONDITION:
        raise NoFit(tr("the data cannot tell its coefficients apart"))
    inverse = linalg.pinv(design / scale) / scale[:, None]
    return np.asarray(inverse @ inverse.T * (residuals @ residuals) / (rows - count))


def solve(design: np.ndarray, target: np.ndarray) -> np.ndarray:
    return np.asarray(linalg.lstsq(design, target)[0])


def fit_form(form: Form, data: Data, observed: np.ndarray, known: tuple[str, ...]) -> Fit:
    """`known` is every variable that forms may name, whether or not the data has it."""
    formula = Formula(form.text, [*known, *form.names], form.name)
    if missing := sorted(formula.names - {*data, *form.names}):
        raise NoFit(tr("the data has no {names}", names=missing))
    log_error = None
    if form.curve:
        values, covariance = _search(form, formula, data, observed)
    else:
        design = np.column_stack([np.ones(len(observed)), *(Formula(term, known, "")(data) for term in form.terms)])
        target = np.log(observed) if form.logarithmic else observed
        values = solve(design, target)
        residuals = target - design @ values
        covariance = covariance_of(design, residuals)
        log_error = float(np.sqrt(residuals @ residuals / (len(target) - len(values)))) if form.logarithmic else None
    coefficients = dict(zip(form.names, values.tolist(), strict=True))
    return Fit(form.name, form.text, coefficients, covariance, observed, formula({**data, **coefficients}), log_error)


def _search(form: Form, formula: Formula, data: Data, observed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    summary = {
        name + f.__name__.removeprefix("a"): f(v)
        for name, v in {**data, "y": observed}.items()
        for f in (np.max, np.mean)
    }

    def residuals(values: np.ndarray) -> np.ndarray:
        predicted = formula({**data, **dict(zip(form.names, values, strict=True))})
        # A step into a pole or a negative base is a bad step, not an error.
        return np.clip(np.nan_to_num(predicted - observed, nan=1e30), -1e30, 1e30)

    found = []
    for start in form.starts:
        guess = [float(Formula(text, summary, "")(summary)) for text in start]
        with np.errstate(all="ignore"):
            result = optimize.least_squares(residuals, guess, x_scale="jac", max_nfev=1_500, ftol=1e-12, xtol=1e-12)
        if result.success and result.cost < np.sum((observed - observed.mean()) ** 2):
            found.append(result)
    if not found:
        raise NoFit(tr("it did not converge"))
    best = min(found, key=lambda result: result.cost)
    return best.x, covariance_of(best.jac, best.fun)
