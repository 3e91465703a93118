"""Equations from felled trees: volume, biomass or carbon, and the expansion factor or root ratio."""

import numpy as np

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.text import as_number, squash
from ...ground.variables import VARIABLES
from ..inventory.measurements import Measurements
from ..regression import Form
from .forms import factor_forms, tree_forms
from .ranking import Fitted, ranges, rank
from .response import response_of

_FACTOR_NAMES = {"bef": ("bef", "feb"), "root_ratio": ("r", "rootratio", "razaoderaizes", "razaoraizes", "rootshoot")}


def fit_tree(job: Job, data: Measurements) -> Fitted:
    response = response_of(job, data, per_tree=True)
    # A plain volume equation fills the volume of stands; with a density it is a model of its own.
    kind = "volume" if response.enters == "volume" and "density" not in job["set"] else "stock"
    fitted = _fit(
        job, data, tree_forms(), response.values, "schumacher-hall" if (data.readings["ht"] > 0).any() else "best"
    )
    equations = {response.enters: fitted.written[0].formula}
    fitted.model |= {"kind": kind, "enters": response.enters, "unit": response.unit, "equations": equations}
    return fitted


def fit_factor(job: Job, data: Measurements) -> Fitted:
    found = [
        (factor, column)
        for factor, names in _FACTOR_NAMES.items()
        for column in ([job["response"]] if job["response"] else data.layer.table.columns)
        if (squash(column) in names and job["unit"] is None)
        or (job["unit"] == factor and (job["response"] or squash(column) in names))
    ]
    if len(found) != 1:
        raise InputError(tr("Name the column to predict with --response, and set --unit to bef or root_ratio."))
    factor, column = found[0]
    values, (low, high) = data.column(column), VARIABLES[factor].plausible
    values[(values < low) | (values > high)] = np.nan
    fitted = _fit(job, data, factor_forms(factor), values, "best")
    fitted.model |= {"enters": "volume", "unit": "m3/ha", "factors": {factor: fitted.written[0].formula}}
    return fitted


def _fit(job: Job, data: Measurements, forms: list[Form], values: np.ndarray, default: str) -> Fitted:
    data.require("dap")
    if data.age_doubt:
        job.warn(data.age_doubt)
    # Every form is fitted on the same trees, so a variable that few of them have is left out.
    names = [name for name in ("dap", "ht", "age") if name == "dap" or np.mean(data.readings[name] > 0) > 0.8]
    columns = {name: data.readings[name] for name in names if name != "age" or not data.age_doubt}
    rows = data.complete_rows(values, *columns.values())
    columns = {name: column[rows] for name, column in columns.items()}
    fitted = rank(job, forms, columns, values[rows], default)
    (fit,) = fitted.written
    used = {name: column for name, column in columns.items() if name in fit.formula}
    covariance = {"names": list(fit.coefficients), "matrix": fit.covariance.tolist()}
    fitted.model |= {"ranges": ranges(used), "covariance": covariance}
    return fitted


def weighted_fraction(job: Job, data: Measurements) -> float:
    """The compartments' carbon fractions, weighted by their dry mass as in Mognon et al. (2013)."""
    masses, fractions = [], []
    for column, given in job["fraction"].items():
        masses.append(data.column(column))
        fraction = data.column(given) if as_number(given) is None else np.full(len(masses[-1]), as_number(given))
        fractions.append(np.where(fraction > 1, fraction / 100, fraction))
    mass, carbon = np.array(masses), np.array(masses) * np.array(fractions)
    whole = ~np.isnan(carbon).any(axis=0)
    if not mass[:, whole].sum() > 0:
        raise InputError(tr("No tree has a mass and a fraction for every compartment. Check --fraction."))
    mean = float(carbon[:, whole].sum() / mass[:, whole].sum())
    job.say(tr("Weighted mean carbon fraction: {value}.", value=mean))
    return round(mean, 6)
