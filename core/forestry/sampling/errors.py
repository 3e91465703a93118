"""The table of sampling errors, by stand, stratum and estate."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...tables.arrays import table_of
from ...tables.layer import Layer
from ..stock.uncertainty import confidence_of
from .statistics import TARGET_PCT, Design, Estimate, Stratum, estimate
from .strata import Strata

Row = dict[str, Any]
_TEXTS = ("level", "name", "quantity", "meets_10", "note")


def design_of(job: Job) -> Design:
    return Design(confidence_of(job), job["sampling"] == "forester")


class Sample:
    """One quantity per hectare on every plot; NaN where the plot was not estimated."""

    def __init__(self, quantity: str, values: np.ndarray, plot_area: np.ndarray, design: Design) -> None:
        self.quantity, self.values, self.plot_area, self.design = quantity, values, plot_area, design

    def _groups(self, group: np.ndarray, areas: np.ndarray) -> Iterator[tuple[int, Stratum]]:
        plots = np.flatnonzero(~np.isnan(self.values) & (group >= 0))
        for index, places in sorted(pd.Series(plots).groupby(group[plots]).indices.items()):
            capacity = areas[index] * 1e4 / self.plot_area[plots[places]].mean()
            yield index, Stratum(self.values[plots[places]], areas[index], capacity if capacity > 0 else math.inf)

    def _row(self, level: str, name: str | None, strata: list[Stratum], result: Estimate, needed: int | None) -> Row:
        area, known = sum(stratum.area for stratum in strata), not math.isnan(result.error_pct)
        row = {
            **{"level": level, "name": name, "quantity": self.quantity, "plots": result.plots, "area_ha": area},
            **{"mean": result.mean, "std_error": result.standard_error, "t": result.t},
            **{"half_width": result.half_width, "error_pct": result.error_pct},
            "meets_10": ("yes" if result.error_pct <= TARGET_PCT else "no") if known else None,
            **{"needed": needed, "disc_pct": result.discount_pct, "safe_mean": result.conservative},
            **{"total": result.mean * area, "safe_total": result.conservative * area},
            "note": "one_plot" if math.isnan(result.standard_error) else None,
        }
        return {key: (None if math.isnan(v) else float(v)) if isinstance(v, float) else v for key, v in row.items()}

    def by_stand(self, stand: np.ndarray, areas: np.ndarray, names: Sequence[str]) -> dict[int, Row]:
        results = {index: (each, estimate([each], self.design)) for index, each in self._groups(stand, areas)}
        return {i: self._row("stand", names[i], [each], r, sum(r.needed) or None) for i, (each, r) in results.items()}

    def by_stratum(self, strata: Strata) -> list[Row]:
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
            rows.append(self._row("stratum", strata.names[index], [part], own, needed))
        pooled = Stratum(
            np.concatenate([p.values for p in parts]), sum(p.area for p in parts), sum(p.capacity for p in parts)
        )
        simple = estimate([pooled], self.design)
        rows.append(self._row("simple", None, [pooled], simple, sum(simple.needed) or None))
        return [*rows, self._row("stratified", None, parts, whole, sum(whole.needed) or None)] if whole else rows


def errors_layer(rows: list[Row]) -> Layer:
    def column(name: str) -> Any:
        values = [row[name] for row in rows]
        if name in ("plots", "needed"):
            return pd.array(values, dtype="Int64")
        return np.array(values, dtype=object if name in _TEXTS else float)

    return Layer("sampling", table_of({name: column(name) for name in (rows[0] if rows else _TEXTS)}))


def main_rows(rows: list[Row]) -> list[Row]:
    """Carbon's, or the volume's where there is no carbon."""
    rows = [row for row in rows if row["level"] != "stand"]
    return [row for row in rows if row["quantity"] == "c_tha"] or rows


def estate_row(rows: list[Row]) -> Row | None:
    return next(iter(main_rows(rows)[::-1]), None)
