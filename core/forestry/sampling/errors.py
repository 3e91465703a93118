"""The table of sampling errors, by stand, stratum and estate."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.language import N_, number, tr
from ...presenting.document import Table
from ...tables.layer import Layer, table_of
from ..stock.uncertainty import confidence_of
from .placement import Strata
from .statistics import TARGET_PCT, Design, Estimate, Stratum, estimate

Row = dict[str, Any]
_TEXTS = ("level", "name", "quantity", "meets_10", "note")
_LEVELS = {"stratum": N_("Stratum"), "simple": N_("Estate, simple"), "stratified": N_("Estate, stratified")}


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


def _main_rows(rows: list[Row]) -> list[Row]:
    """Carbon's, or the volume's where there is no carbon."""
    rows = [row for row in rows if row["level"] != "stand"]
    return [row for row in rows if row["quantity"] == "c_tha"] or rows


def estate_row(rows: list[Row]) -> Row | None:
    return next(iter(_main_rows(rows)[::-1]), None)


def errors_table(rows: list[Row]) -> Table:
    rows = _main_rows(rows)
    unit = "t C/ha" if rows[0]["quantity"] == "c_tha" else "m³/ha"
    header = [tr("Stratum"), tr("Plots"), tr("Area (ha)"), tr("Mean ({unit})", unit=unit), tr("Error (%)")]
    header += [tr("Conservative mean"), tr("Plots needed")]
    names = ("plots", "area_ha", "mean", "error_pct", "safe_mean", "needed")
    return Table(header, [[row["name"] or tr(_LEVELS[row["level"]]), *(row[name] for name in names)] for row in rows])


def error_lines(sampling: Mapping[str, Any]) -> list[str]:
    rows = _main_rows(sampling["rows"])
    if not rows:
        return [tr("No plot was estimated, so there is no sampling error.")]
    estate, strata = rows[-1], [row for row in rows if row["level"] == "stratum"]
    form = tr("the forester's form, with the finite-population term") if sampling["forester"] else "CDM AR-TOOL14"
    lines = []
    if single := [row["name"] for row in strata if row["note"]]:
        message = tr(
            "These strata have one plot, so their error and the stratified one are unknown: {names}. "
            "Measure more plots, or merge strata.",
            names=single,
        )
        lines.append(message)
    if len(strata) > 1 and estate["level"] == "simple":
        lines.append(tr("The strata have no areas, so only the simple estimate is given."))
    if estate["error_pct"] is not None:
        verdict = (
            tr("The 10 % precision is met.") if estate["meets_10"] == "yes" else tr("The 10 % precision is not met.")
        )
        error = tr(
            "Sampling error at {confidence} % ({form}): {error} %.",
            confidence=sampling["confidence"],
            form=form,
            error=number(estate["error_pct"], 2),
        )
        lines.append(f"{error} {verdict}")
    if estate["quantity"] == "c_tha" and estate["safe_total"] is not None:
        lines.append(
            tr(
                "The sample gives {total} t C on {area} ha; less {discount} % of the half-width, the conservative "
                "figure is {safe} t C. It weighs strata, so it can differ from the sum of the stands.",
                total=number(estate["total"], 2),
                area=number(estate["area_ha"], 2),
                discount=estate["disc_pct"],
                safe=number(estate["safe_total"], 2),
            )
        )
    if sampling["plots_left_out"]:
        lines.append(tr("Plots left out of the sample: {count}. This can bias it.", count=sampling["plots_left_out"]))
    return lines
