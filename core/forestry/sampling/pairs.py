"""The change on permanent plots, and its sampling error from the pairs (CDM AR-TOOL14 v4.2, section 6.2)."""

from typing import NamedTuple, TypedDict

import numpy as np

from ...ground.errors import InputError
from ...ground.language import N_, some, tr
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import pick
from ...tables.dates import DAYS_IN_YEAR
from ...tables.keys import keys_of, match, repeated
from ..inventory.shape.groups import PLOT_KEY
from ..textbook.sampling import error_of_difference
from .errors import ErrorRow, Sample
from .placement import Placement
from .plot_stock import Plots
from .statistics import Design
from .strata import Strata

_QUANTITIES = {"dc_tha": "c_tha", "dvol_m3ha": "volume"}


class PlotChange(TypedDict):
    """As the run record holds it."""

    confidence: float
    # Of the stands, the strata and the estate; the quantities are `dc_tha` and `dvol_m3ha`.
    rows: list[ErrorRow]
    pairs: int
    # The shortest and the longest time between a plot's visits.
    years: list[float] | None
    # By quantity: the estate's error in per cent, were the same plots two independent samples.
    unpaired_pct: dict[str, float | None]


class Paired(NamedTuple):
    change: PlotChange
    # For the plots of the later visit.
    columns: dict[str, np.ndarray]


def paired_change(
    earlier: Plots, later: Plots, placement: Placement, strata: Strata, design: Design
) -> Remarked[Paired]:
    remarks = Remarks()
    names = [name for name in PLOT_KEY if name in earlier.described.values and name in later.described.values]
    old_keys, new_keys = (keys_of([each.described[name] for name in names]) for each in (earlier, later))
    old = match(new_keys, old_keys)
    if repeated(old_keys).any() or repeated(new_keys).any() or (old < 0).all():
        raise InputError(tr("The plots of the two visits cannot be paired. Give them the same stands and numbers."))
    alone = [
        *map(later.label, np.flatnonzero(old < 0)),
        *map(earlier.label, np.setdiff1d(np.arange(len(old_keys)), old)),
    ]
    if alone:
        remarks.warn(tr("Plots with only one of the two visits, left out of the change: {ids}.", ids=some(alone, 30)))
    years = _years(earlier, later, old, remarks)
    stocks = {name: (pick(_values(earlier, of), old), _values(later, of)) for name, of in _QUANTITIES.items()}
    before, after = stocks["dc_tha"]
    is_other = (pick(earlier.models, old) != later.models) & (before > 0) & (after > 0)
    for is_named, message in (
        (
            is_other,
            N_("These plots took another model on each visit, and are left out of the change in carbon: {ids}."),
        ),
        (
            after < before,
            N_("These plots lost carbon, which counts in the change: {ids}. Check for a thinning or a cut."),
        ),
    ):
        if is_named.any():
            remarks.warn(tr(message, ids=some([*map(later.label, np.flatnonzero(is_named))], 30)))
    before[is_other] = np.nan
    rows: list[ErrorRow] = []
    unpaired: dict[str, float | None] = {}
    for quantity, (first, second) in stocks.items():
        gain = second - first
        own, *apart = (
            Sample(quantity, values + 0 * gain, later.described["plot_area"], design)
            for values in (gain, first, second)
        )
        if not (found := own.of_estate(placement, strata)):
            continue
        rows += [*own.of_stands(placement).values(), *found]
        halves = [each.of_estate(placement, strata)[-1]["half_width"] for each in apart]
        mean = abs(found[-1]["mean"] or 0)
        unpaired[quantity] = (
            float(100 * error_of_difference(*np.array(halves)) / mean) if mean and None not in halves else None
        )
    pairs = int(max((~np.isnan(second - first)).sum() for first, second in stocks.values()))
    span = None if np.isnan(years).all() else [float(np.nanmin(years)), float(np.nanmax(years))]
    change = PlotChange(confidence=design.confidence, rows=rows, pairs=pairs, years=span, unpaired_pct=unpaired)
    return remarks.on(Paired(change, {"c0_tha": before, "dc_tha": after - before}))


def _values(plots: Plots, name: str) -> np.ndarray:
    return plots.values[name] if name == "c_tha" else plots.described[name]


def _years(earlier: Plots, later: Plots, old: np.ndarray, remarks: Remarks) -> np.ndarray:
    by_date, by_age = (later.described[name] - pick(earlier.described[name], old) for name in ("measured", "age"))
    if (by_date < 0).any() and not (by_date > 0).any():
        raise InputError(tr("The earlier sheet was measured after the other. Swap them."))
    years = np.where(np.isnan(by_date), by_age, by_date / DAYS_IN_YEAR)
    if (years <= 0).any():
        ids = some([*map(later.label, np.flatnonzero(years <= 0))])
        remarks.warn(tr("These plots are no older at the second visit: {ids}. Check the visits.", ids=ids))
    return np.where(years > 0, years, np.nan)


def estate_row(change: PlotChange) -> ErrorRow | None:
    """Carbon's, or the volume's where there is no carbon."""
    rows = [row for row in change["rows"] if row["quantity"] == "dc_tha"] or change["rows"]
    return rows[-1] if rows else None


def change_figures(change: PlotChange) -> dict[str, float | None]:
    row = estate_row(change)
    if row is None or row["quantity"] != "dc_tha":
        return {}
    half, area = row["half_width"], row["area_ha"]
    return {
        "change_c_t": row["total"],
        "change_c_tha": row["mean"],
        "change_error_c_t": half * area if half is not None and area else None,
        "change_error_pct": row["error_pct"],
        "conservative_change_c_t": row["safe_total"],
    }
