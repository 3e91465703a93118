"""Dominant height, and the heights that were not measured."""

from typing import TypedDict

import numpy as np
import pandas as pd

from ...tables.arrays import blank
from ..inventory.inventory import Trees
from ..regression import Form, NoFit, fit_form
from .groups import mean_by

_WITH_HDOM = Form("ht", ("1 / dap", "ln(hdom)"), logarithmic=True)
_PLAIN = Form("ht", ("1 / dap",), logarithmic=True)
_DOMINANTS_PER_HECTARE = 100
_FEWEST, _FEW_THIN = 6, 0.1


class HeightFit(TypedDict):
    formula: str
    coefficients: dict[str, float]
    n: int
    r2: float
    syx_pct: float
    filled: int


def dominant_heights(trees: Trees, marked: np.ndarray, sound: np.ndarray, plots: int) -> np.ndarray:
    """The mean of the trees marked dominant; else of the 100 thickest per hectare among those with a height."""
    order = np.lexsort((-trees.dap, trees.plot))
    order = order[~np.isnan(trees.ht[order]) & sound[order]]
    weights = trees.per_hectare[order]
    before = pd.Series(weights).groupby(trees.plot[order]).cumsum().to_numpy() - weights
    thickest = mean_by(trees.plot[order], trees.ht[order], np.clip(_DOMINANTS_PER_HECTARE - before, 0, weights), plots)
    named = mean_by(trees.plot, trees.ht, marked.astype(float), plots)
    return np.where(np.isnan(named), thickest, named)


def fill_heights(
    trees: Trees, hdom: np.ndarray, sound: np.ndarray, species: np.ndarray, stand: np.ndarray
) -> tuple[np.ndarray, list[HeightFit]]:
    """The predicted heights of the stems that lack one, and the fits. The arrays are by stem.

    One fit for each species has the plot's dominant height in it. A plot with no height at all takes a plain curve of
    its stand, else of its species.
    """
    predicted, data = blank(len(trees.ht)), {"dap": trees.dap, "hdom": hdom}
    fits: list[HeightFit] = []
    measured = ~np.isnan(trees.ht) & sound
    for form, groups in (
        (_WITH_HDOM, species),
        (_PLAIN, species * (stand.max(initial=0) + 2) + stand + 1),
        (_PLAIN, species),
    ):
        able = ~np.isnan(hdom) if form is _WITH_HDOM else np.ones(len(hdom), dtype=bool)
        gaps = np.isnan(trees.ht) & np.isnan(predicted) & able
        for group in np.unique(groups[gaps]):
            known, wanted = measured & able & (groups == group), gaps & (groups == group)
            try:
                if known.sum() < _FEWEST:
                    continue
                fit = fit_form(
                    form, {name: values[known] for name, values in data.items()}, trees.ht[known], tuple(data)
                )
            except NoFit:
                continue
            predicted[wanted] = fit.predict({name: values[wanted] for name, values in data.items()})
            fits.append(
                HeightFit(
                    formula=fit.formula,
                    coefficients=fit.coefficients,
                    n=int(known.sum()),
                    r2=fit.r2,
                    syx_pct=fit.syx_pct,
                    filled=int(wanted.sum()),
                )
            )
    # A stem that has a diameter at breast height is at least that tall.
    return np.maximum(predicted, 1.3), fits


def only_thick_measured(trees: Trees, measured: np.ndarray, species: np.ndarray) -> np.ndarray:
    """The stems of each species of which hardly a tree thinner than its plot's mean has a height."""
    plots = int(trees.plot.max(initial=-1)) + 1
    thin = trees.dap < mean_by(trees.plot, trees.dap, np.ones(len(trees.dap)), plots)[trees.plot]
    weights = (measured & ~np.isnan(trees.ht)).astype(float)
    return mean_by(species, thin.astype(float), weights, int(species.max(initial=-1)) + 1)[species] < _FEW_THIN
