"""Fits a list of forms to the same data, ranks them, and picks the one to write."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.progress import Progress
from ...ground.remarks import Remarked, Remarks
from ...ground.variables import FORMULA_VARIABLES
from ..regression import Data, Fit, Form, NoFit, fit_form
from .choices import FitChoices

_FEWEST = 6


class CrossValidation(NamedTuple):
    folds: int
    rmse_pct: float
    bias_pct: float


@dataclass(frozen=True)
class Fitted:
    """What any kind of fit gives: the model's own keys, and the fits behind them."""

    model: dict[str, Any]
    written: list[Fit]
    ranked: list[Fit] = field(default_factory=list)
    unfitted: dict[str, str] = field(default_factory=dict)
    validation: CrossValidation | None = None

    def with_keys(self, keys: Mapping[str, Any]) -> "Fitted":
        return replace(self, model={**self.model, **keys})


def refuse_too_few(count: int, fewest: int, what: str) -> None:
    if count < fewest:
        message = tr(
            "Too few measurements. {what}: {count}, and at least {fewest} are needed.",
            what=what,
            count=count,
            fewest=fewest,
        )
        raise InputError(message)


def rank(
    forms: list[Form], data: Data, observed: np.ndarray, default: str, choices: FitChoices, progress: Progress
) -> Remarked[Fitted]:
    """`default` is the form to write where the user names none."""
    refuse_too_few(len(observed), _FEWEST, tr("Complete rows"))
    if not np.ptp(observed):
        raise InputError(tr("The column to predict has one value throughout. Check it."))
    fits, unfitted, remarks = [], {}, Remarks()
    for index, form in enumerate(forms):
        progress(index / len(forms))
        try:
            fits.append(fit_form(form, data, observed, FORMULA_VARIABLES))
        except NoFit as failure:
            unfitted[form.name] = str(failure)
    for fit in fits if choices.bias_correction else ():
        fit.correct_bias()
    fits.sort(key=lambda fit: (-fit.adjusted_r2, fit.syx_pct))
    wanted = (choices.form or default).lower()
    # A form that predicts a negative tree is never the best, whatever its statistics.
    chosen = next((fit for fit in fits if fit.name == wanted or (wanted == "best" and fit.positive)), None)
    if chosen is None:
        reason = unfitted.get(wanted) or (tr("no form fits") if wanted == "best" else tr("there is no such form"))
        names = [fit.name for fit in fits] or "-"
        raise InputError(
            tr(
                "The form {form} cannot be written: {reason}. Try --form with: {names}.",
                form=wanted,
                reason=reason,
                names=names,
            )
        )
    if not chosen.positive:
        remarks.warn(tr("The form {form} is negative for some of the data.", form=chosen.name))
    model = {"coefficients": chosen.coefficients | chosen.fixed, "fit": statistics(chosen)}
    return remarks.on(Fitted(model, [chosen], fits, unfitted))


def statistics(fit: Fit, ending: str = "") -> dict[str, float]:
    return {
        "n": len(fit.observed),
        f"R² adj.{ending}": round(fit.adjusted_r2, 4),
        f"Syx %{ending}": round(fit.syx_pct, 2),
    }


def ranges(data: Data) -> dict[str, list[float]]:
    """Rounded outwards, so that every measurement is inside."""
    return {
        name: [float(np.floor(values.min() * 100 + 1e-6) / 100), float(np.ceil(values.max() * 100 - 1e-6) / 100)]
        for name, values in data.items()
    }
