"""The table of sampling errors, by stand, stratum and estate."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypedDict

import numpy as np
import pandas as pd

from ...tables.arrays import ColumnValues, table_of
from ...tables.layer import Layer
from ..inventory.inventory import label_of
from .placement import Placement
from .plot_stock import Plots
from .stand_weights import StratumOfStands, estimate_by_stands
from .statistics import TARGET_PCT, Design, Estimate, Stratum, estimate
from .strata import Strata


class ErrorRow(TypedDict):
    level: str
    name: str | None
    quantity: str
    plots: int
    area_ha: float | None
    mean: float | None
    std_error: float | None
    t: float | None
    half_width: float | None
    error_pct: float | None
    meets_10: str | None
    needed: int | None
    disc_pct: float | None
    safe_mean: float | None
    total: float | None
    safe_total: float | None
    note: str | None


class Sampling(TypedDict):
    """The errors of the strata and the estate, as the run record holds them."""

    confidence: float
    forester: bool
    rows: list[ErrorRow]
    plots_left_out: int
    # Of the stands that take their stratum's mean.
    borrowed_ha: float


class SamplingErrors(NamedTuple):
    sampling: Sampling
    # By quantity and the stand's number.
    by_stand: dict[tuple[str, int], ErrorRow]

    @property
    def rows(self) -> list[ErrorRow]:
        return [*self.by_stand.values(), *self.sampling["rows"]]


_TEXTS = ("level", "name", "quantity", "meets_10", "note")


class Sample:
    """One quantity per hectare on every plot; NaN where the plot was not estimated."""

    def __init__(self, quantity: str, values: np.ndarray, plot_area: np.ndarray, design: Design) -> None:
        self.quantity, self.values, self.plot_area, self.design = quantity, values, plot_area, design

    def _groups(self, group: np.ndarray, areas: np.ndarray) -> Iterator[tuple[int, Stratum]]:
        plots = np.flatnonzero(~np.isnan(self.values) & (group >= 0))
        for index, places in sorted(pd.Series(plots).groupby(group[plots]).indices.items()):
            capacity = areas[index] * 1e4 / self.plot_area[plots[places]].mean()
            yield index, Stratum(self.values[plots[places]], areas[index], capacity if capacity > 0 else math.inf)

    def row(
        self, level: str, name: str | None, strata: list[Stratum], result: Estimate, needed: int | None
    ) -> ErrorRow:
        area = sum(stratum.area for stratum in strata)
        # A change may be below zero, and its conservative figure further below.
        is_change = self.quantity.startswith("d")
        safe = result.mean - result.half_width * result.discount_pct / 100 if is_change else result.conservative
        meets = "yes" if result.error_pct <= TARGET_PCT else "no"
        return ErrorRow(
            level=level,
            name=name,
            quantity=self.quantity,
            plots=result.plots,
            area_ha=_known(area),
            mean=_known(result.mean),
            std_error=_known(result.standard_error),
            t=_known(result.t),
            half_width=_known(result.half_width),
            error_pct=_known(result.error_pct),
            meets_10=None if math.isnan(result.error_pct) else meets,
            needed=needed,
            disc_pct=None if math.isnan(result.discount_pct) else result.discount_pct,
            safe_mean=_known(safe),
            total=_known(result.mean * area),
            safe_total=_known(safe * area),
            note="one_plot" if math.isnan(result.standard_error) else None,
        )

    def of_estate(self, placement: Placement, strata: Strata) -> list[ErrorRow]:
        """Its strata, and last the whole."""
        return self.by_stands(placement, strata) if placement.stands else self.by_stratum(strata)

    def of_stands(self, placement: Placement) -> dict[int, ErrorRow]:
        if placement.stands is None:
            return {}
        groups, first = self._groups(placement.stand_of_plot, placement.areas()), placement.first_rows
        results = {index: (each, estimate([each], self.design)) for index, each in groups}
        names = {index: label_of(placement.stands.readings, first[index]) for index in results}
        return {i: self.row("stand", names[i], [each], r, sum(r.needed) or None) for i, (each, r) in results.items()}

    def by_stands(self, placement: Placement, strata: Strata) -> list[ErrorRow]:
        """The strata and the estate as their stands add up; nothing where no stand has an area."""
        areas = placement.areas()
        sampled: dict[int, list[Stratum]] = {}
        for stand, plots in self._groups(placement.stand_of_plot, areas):
            if plots.area > 0:
                # A stand in no stratum is one of its own.
                sampled.setdefault(strata.of_stand[stand] if strata.of_stand[stand] >= 0 else -1 - stand, []).append(
                    plots
                )
        borrows = np.flatnonzero(
            ~np.isin(np.arange(len(areas)), placement.stand_of_plot) & (areas > 0) & (strata.of_stand >= 0)
        )
        borrowing = pd.Series(borrows).groupby(strata.of_stand[borrows]).indices
        parts = {
            i: StratumOfStands(stands, areas[borrows[borrowing.get(i, [])]]) for i, stands in sorted(sampled.items())
        }
        plain = self.by_stratum(strata)
        if not parts:
            return plain
        needed = {row["name"] or row["level"]: row["needed"] for row in plain}

        def row(level: str, name: str | None, chosen: list[StratumOfStands]) -> ErrorRow:
            whole = Stratum(np.empty(0), sum(each.area for each in chosen))
            result = self.row(level, name, [whole], estimate_by_stands(chosen, self.design), needed.get(name or level))
            unknown = result["note"] and any(len(each.borrowing) and len(each.sampled) < 2 for each in chosen)
            return result | {"note": "one_stand"} if unknown else result

        estate = row("stratified", None, list(parts.values()))
        # The allocation holds for the plain estimator; where the error is another, the plots go with its square.
        if plain and math.isclose(plain[-1]["error_pct"] or 0, estate["error_pct"] or 0):
            estate["needed"] = plain[-1]["needed"]
        elif estate["error_pct"] is not None:
            estate["needed"] = max(math.ceil(estate["plots"] * (estate["error_pct"] / TARGET_PCT) ** 2), 2)
        simple = [each for each in plain if each["level"] == "simple"]
        for each in simple:
            if not math.isclose(each["total"] or 0, estate["total"] or 0):
                each["total"] = each["safe_total"] = None
        return [*(row("stratum", strata.names[i], [each]) for i, each in parts.items() if i >= 0), *simple, estate]

    def by_stratum(self, strata: Strata) -> list[ErrorRow]:
        groups = dict(self._groups(strata.of_plot, strata.areas))
        if not groups:
            return []
        parts = list(groups.values())
        weighed = len(parts) > 1 and not any(math.isnan(part.area) for part in parts)
        whole = estimate(parts, self.design) if weighed else None
        rows = []
        for place, (index, part) in enumerate(groups.items()):
            own = estimate([part], self.design)
            needed = whole.needed[place] if whole and whole.needed else sum(own.needed) or None
            rows.append(self.row("stratum", strata.names[index], [part], own, needed))
        pooled = Stratum(
            np.concatenate([p.values for p in parts]), sum(p.area for p in parts), sum(p.capacity for p in parts)
        )
        simple = estimate([pooled], self.design)
        rows.append(self.row("simple", None, [pooled], simple, sum(simple.needed) or None))
        return [*rows, self.row("stratified", None, parts, whole, sum(whole.needed) or None)] if whole else rows


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def sampling_errors(plots: Plots, placement: Placement, strata: Strata, design: Design) -> SamplingErrors:
    rows: list[ErrorRow] = []
    by_stand: dict[tuple[str, int], ErrorRow] = {}
    for quantity, values in (("c_tha", plots.values["c_tha"]), ("vol_m3ha", plots.described["volume"])):
        sample = Sample(quantity, values, plots.described["plot_area"], design)
        rows += sample.of_estate(placement, strata)
        by_stand |= {(quantity, stand): row for stand, row in sample.of_stands(placement).items()}
    left_out = int((~plots.usable | (strata.of_plot < 0)).sum())
    has_mean = np.isin(strata.of_stand, strata.of_plot[plots.usable & (strata.of_plot >= 0)])
    borrowed = np.nansum(placement.areas()[has_mean & ~np.isin(np.arange(placement.count), placement.stand_of_plot)])
    sampling = Sampling(
        confidence=design.confidence,
        forester=design.forester,
        rows=rows,
        plots_left_out=left_out,
        borrowed_ha=float(borrowed),
    )
    return SamplingErrors(sampling, by_stand)


def errors_layer(rows: Sequence[Mapping[str, object]]) -> Layer:

    def column(name: str) -> ColumnValues:
        values = [row[name] for row in rows]
        if name in ("plots", "needed"):
            return pd.array(values, dtype="Int64")
        return np.array(values, dtype=object if name in _TEXTS else float)

    return Layer("sampling", table_of({name: column(name) for name in (rows[0] if rows else _TEXTS)}))


def main_rows(rows: list[ErrorRow]) -> list[ErrorRow]:
    """Carbon's, or the volume's where there is no carbon."""
    rows = [row for row in rows if row["level"] != "stand"]
    return [row for row in rows if row["quantity"] == "c_tha"] or rows


def estate_figures(sampling: Sampling) -> dict[str, float | None]:
    rows = main_rows(sampling["rows"])
    of_carbon = bool(rows) and rows[-1]["quantity"] == "c_tha"
    return {
        "sampling_error_pct": rows[-1]["error_pct"] if rows else None,
        "conservative_c_t": rows[-1]["safe_total"] if of_carbon else None,
    }
