"""What a figure is, said the same way at the top of a report, on a map sheet and in the panel."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..forestry.mapping.statement import co2_factor_of
from ..forestry.stock.redrawn import redrawn_rows
from ..forestry.stock.seal import edited_columns
from ..forestry.stock.stored import Result
from ..forestry.stock.totals import Totals, totals
from ..ground.codes import CODES, WARNING, meaning, parse_notes, severity
from ..ground.fields import FLOWS, NET_FLOWS, POOLS
from ..ground.language import N_, day, number, some, tr
from ..tables.dates import read_dates, to_date
from ..tables.layer import Record
from .document import Block, Text
from .growth_lines import difference_lines
from .model_pages import recorded_bias_warnings
from .statement_tables import estate_table, gases_lines, period_line, scope_lines
from .stock_lines import date_line, dead_matter_lines, left_out_line, status_line
from .summary_table import split_tables

KINDS = {
    "stock": N_("Carbon stock"),
    "projection": N_("Projected carbon stock"),
    "change": N_("Carbon stock change"),
    "balance": N_("Carbon balance"),
}


@dataclass(frozen=True)
class Headline:
    title: str
    # In whole tonnes: carbon, and CO₂ equivalent.
    carbon: str
    co2e: str
    # Its date, interval and pools.
    lines: list[str]
    # What a reader must know before trusting it.
    alerts: list[str]
    figures: Totals
    # Its statement stands in the place of the split by basis.
    balance: Result | None = None

    def blocks(self, is_narrow: bool = False) -> list[Block]:
        """All that goes under the figure."""
        lines = [*self.lines, status_line(self.figures), left_out_line(self.figures), *dead_matter_lines(self.figures)]
        if self.balance:
            return [
                Text(" ".join([*self.lines, status_line(self.figures), *scope_lines(self.balance)])),
                *(Text(alert, "alert") for alert in self.alerts),
                estate_table(self.balance, is_narrow),
                *(Text(each, "alert") for each in self.balance.record.get("balance", {}).get("event_warnings", [])),
                *map(Text, gases_lines(self.balance)),
            ]
        return [
            Text(" ".join(lines)),
            *(Text(alert, "alert") for alert in self.alerts),
            *split_tables(self.figures, is_narrow),
        ]


def kind_of(result: Result) -> str:
    if result.layer.is_balance:
        return "balance"
    return "change" if result.layer.is_change else "projection" if "g_model" in result.layer.table else "stock"


class Headlines:
    """Of a result, or of some of its rows."""

    def __init__(self, result: Result, as_change: bool | None = None) -> None:
        """`as_change` chooses between the gain and the stock of a projection or a balance."""
        self._result, self._kind = result, "change" if as_change else kind_of(result)
        if result.layer.is_balance:
            as_change = as_change is not False
            self._kind = "balance" if as_change else "stock"
        self._columns, self._notes = result.for_totals(), result.texts("c_notes")
        self._columns |= {"c_t": result["dc_t"], "co2e_t": result["dco2e_t"]} if as_change else {}
        # The run's interval is not that of an edited result, nor that of a projection's gain.
        self._has_interval = edited_columns(result.layer) == [] and self._kind == kind_of(result)
        self._starts = read_dates(result.layer.table["c0_date"])[0] if "c0_date" in result.layer.table else None
        self._alerts = [*doubts_of_run(result), *recorded_bias_warnings(result.record)]

    def of(self, rows: np.ndarray | None = None) -> Headline:
        chosen, record = slice(None) if rows is None else rows, self._result.record
        columns = {name: values[chosen] for name, values in self._columns.items()}
        figures, is_whole = totals(columns), len(columns["c_t"]) == len(self._result)
        lines = [self._period(figures, chosen) if self._kind == "change" else date_line(figures)]
        carbon = columns["c_t"]
        if self._result.layer.is_change:
            lines.append(tr("It is the change on the area that both dates estimate alike."))
            ends = [record.get("change", {}).get(name) for name in ("before_c_t", "after_c_t")]
            if is_whole and None not in ends:
                first, last = (number(each, 0) for each in ends)
                lines.append(tr("The whole stock went from {first} to {last} t C.", first=first, last=last))
        if self._kind == "balance":
            gain = sum(FLOWS[name] * np.nansum(self._result[name][chosen]) for name in NET_FLOWS)
            gains = (None, None) if figures["total_c_t"] is None else (gain, gain * co2_factor_of(self._result))
            figures["total_c_t"], figures["total_co2e_t"] = gains
            figures["by_basis"], carbon = {}, np.fmax(self._result["open_t"], self._result["close_t"])[chosen]
            lines = [period_line(self._result), tr("The figure is growth less harvest, fire and other losses.")]
        lines += _interval(record, is_whole and self._has_interval and self._kind != "balance")
        lines += [tr("Pools: living trees, {pools}.", pools=tr(POOLS[record["pools"]]))] if record.get("pools") else []
        alerts = (
            [tr("These figures are a projection, not a measurement.")] if kind_of(self._result) == "projection" else []
        )
        alerts += [*self._alerts, *_warned_share(carbon, self._notes[chosen])]
        whole, co2e = (number(figures[name], 0) for name in ("total_c_t", "total_co2e_t"))
        return Headline(
            tr(KINDS[self._kind]),
            whole,
            co2e,
            lines,
            alerts,
            figures,
            self._result if self._kind == "balance" and is_whole else None,
        )

    def _period(self, figures: Totals, rows: np.ndarray | slice) -> str:
        first = (
            to_date(np.nanmin(self._starts[rows], initial=np.inf))
            if self._starts is not None and not np.isnan(self._starts[rows]).all()
            else None
        )
        if first and figures["last_date"]:
            return tr(
                "Period: {first} to {last}.", first=day(first), last=day(date.fromisoformat(figures["last_date"]))
            )
        years = self._result.record.get("options", {}).get("years")
        return tr("Period: {years} years.", years=years) if years else tr("Period: not given.")


def _interval(record: Record, holds: bool) -> list[str]:
    """It is the whole run's, so a part of the result has none."""
    lines, interval = [], record.get("interval") or {}
    if interval.get("low_c_t") is not None and holds:
        low, high = number(interval["low_c_t"], 0), number(interval["high_c_t"], 0)
        lines.append(
            tr("Model interval at {level} %: {low} to {high} t C.", level=interval["confidence"], low=low, high=high)
        )
    rows = [row for row in record.get("sampling", {}).get("rows", []) if row["quantity"] == "c_tha"]
    if rows and rows[-1]["error_pct"] is not None and holds:
        level, error = record["sampling"]["confidence"], number(rows[-1]["error_pct"], 1)
        lines.append(tr("Sampling error at {level} %: ± {error} %.", level=level, error=error))
        if not interval and record.get("options", {}).keys() & {"date", "fill", "dead_matter"}:
            lines.append(tr("With a date, filling or dead matter, a field sheet has no model interval."))
        if fit := record.get("calibration"):
            lines.append(
                tr("It is that of the estate's own estimate, {tonnes} t C.", tonnes=number(fit["assisted_c_t"], 0))
            )
    lines += difference_lines(record.get("change_error")) if holds else []
    return lines or [tr("No interval was computed for this total.")]


def _warned_share(carbon: np.ndarray, notes: np.ndarray) -> list[str]:
    which, texts = pd.factorize(notes)
    amounts = np.bincount(which + 1, np.abs(np.nan_to_num(carbon)), len(texts) + 1)
    by_code: dict[str, float] = {}
    warned = 0.0
    for text, amount in zip(texts, amounts[1:], strict=True):
        codes = {code for code, _ in parse_notes(text) if severity(code) == WARNING}
        warned += amount * bool(codes)
        by_code |= {code: by_code.get(code, 0) + amount for code in sorted(codes)}
    if not warned:
        return []
    share, main = (
        100 * warned / amounts.sum(),
        max(by_code, key=lambda code: (by_code[code], -[*CODES, code].index(code))),
    )
    shown = "< 1" if share < 1 else number(share, 0)
    return [tr("{share} % of the carbon has a warning. The main one: {warning}", share=shown, warning=meaning(main))]


def doubts_of_run(result: Result) -> list[str]:
    doubts, edited = [], edited_columns(result.layer)
    if edited is None:
        doubts.append(tr("This layer was filtered or edited after its run. Its methods describe the whole run."))
    elif edited:
        doubts.append(tr("These columns were edited after the run: {columns}. Run it again.", columns=edited))
    if len(rows := redrawn_rows(result)):
        stands = some(result.labels()[rows].tolist(), 3)
        doubts.append(tr("These stands were redrawn after the run, and keep their old area: {stands}.", stands=stands))
    if names := result.record.get("edited_inputs"):
        doubts.append(tr("It was made from results that were edited after their runs: {names}.", names=names))
    if any(each.get("is_selection") for each in result.record.get("inputs", [])) or (
        result.layer.is_selection and edited is not None
    ):
        doubts.append(tr("The run was on a selection of the stands, not on the whole layer."))
    if result.record.get("rows_are") == "plots":
        doubts.append(tr("The rows of this layer are plots, so the totals cover the plots' own area only."))
    return doubts
