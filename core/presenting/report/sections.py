"""The sections of a carbon report, other than its methods."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...forestry.mapping.summary import summarize
from ...forestry.stock.stored import Result
from ...ground.codes import STATUS_NAMES, meaning, severity
from ...ground.fields import SHORT_FOOTINGS, STATUSES, caption
from ...ground.language import number, tr
from ...ground.variables import VARIABLES
from ...tables.arrays import mapped
from ...tables.keys import keys_of, repeated
from ...tables.layer import Record
from .. import charts
from ..calibration_lines import estate_lines
from ..document import Block, Bullets, Cards, Heading, Picture, Table, Text
from ..growth_lines import change_table, difference_lines, projection_lines
from ..headline import Headline, doubts_of_run
from ..map_picture import map_picture, marks_of
from ..model_pages import recorded_bias_warnings
from ..plain_notes import gravest_notes, plain_note
from ..sampling_lines import error_lines, errors_table, paired_lines
from ..stock_lines import (
    comparison_table,
    interval_lines,
    left_out_line,
)
from ..summary_table import summary_table

MOST_TABLE_ROWS = 150
_MOST_BARS = 14


def cards(top: Headline) -> Cards:
    figures = top.figures
    items = [
        (top.carbon, "t C"),
        (top.co2e, "t CO₂eq"),
        (number(figures["area_ha"], 2), tr("ha estimated")),
        (number(figures["mean_c_tha"], 1), tr("t C/ha of forest") if "other" in figures["by_land"] else "t C/ha"),
    ]
    return Cards(items)


def stock_map(result: Result) -> list[Block]:
    geometry, field = result.layer.geometry, "dc_tha" if result.layer.is_change else "c_tha"
    if geometry is None:
        return []
    picture = map_picture(geometry, result[field], result.readings["id"], "t C/ha", field == "dc_tha", marks_of(result))
    return [Picture(picture, caption(field) + (f" · {geometry.crs.name}" if geometry.crs else ""))] if picture else []


def breakdowns(result: Result, groups: dict[str, np.ndarray], charted: list[str], pictures: bool) -> list[Block]:
    """`groups` are labels by title."""
    whole, blocks = summarize(result, {})[0], []
    for title, labels in groups.items():
        summary = summarize(result, {"group": labels})[0]
        summary["c_t"] = summary["dc_t" if result.layer.is_change else "c_t"]
        part: list[Block] = [Heading(title, 3)]
        estimated = summary.dropna(subset="c_t")
        if pictures and title in charted and len(estimated):
            shown = estimated.nlargest(_MOST_BARS, "c_t") if len(estimated) > _MOST_BARS else estimated
            chart = charts.bar_chart(shown.group.fillna(tr("(none)")).tolist(), shown.c_t.tolist(), "t C")
            part.append(
                Picture(chart, tr("The largest {count}.", count=_MOST_BARS) if len(shown) < len(estimated) else "")
            )
        long = pictures and len(summary) > MOST_TABLE_ROWS
        part.append(summary_table(summary.nlargest(MOST_TABLE_ROWS, "c_t") if long else summary, [title], whole))
        part += [Text(tr("The largest {count}.", count=MOST_TABLE_ROWS), "note")] if long else []
        blocks += part
    return [Heading(tr("Where the carbon is")), *blocks, *_pools(result, pictures)]


def _pools(result: Result, pictures: bool) -> list[Block]:
    area, fields = result["c_area_ha"], ("c_wood_tha", "c_bark_tha", "c_brch_tha", "c_leaf_tha")
    parts = {
        label: float(np.nansum(result[name] * area))
        for name, label in zip(fields, (tr("Wood"), tr("Bark"), tr("Branches"), tr("Leaves")), strict=True)
    }
    above = float(np.nansum(result["c_ag_tha"] * area))
    parts[tr("Above ground, not split") if any(parts.values()) else tr("Above ground")] = above - sum(parts.values())
    parts[tr("Roots")] = float(np.nansum(result["c_bg_tha"] * area))
    if "calibration" in result.record:
        return []
    if result.record.get("pools", "total") == "total":
        parts[tr("Not split")] = float(np.nansum(result["c_t"][np.isnan(result["c_ag_tha"])]))
    parts = {label: value for label, value in parts.items() if value > 1e-9 * above}
    if not parts:
        return []
    partial = result.record.get("pools", "total") != "total"
    note = tr("All pools are shown; the totals count only the chosen ones.") if partial else ""
    chart = Picture(charts.bar_chart(list(parts), list(parts.values()), "t C"), note) if pictures else None
    return [
        Heading(tr("Pool"), 3),
        *([chart] if chart else [Table([tr("Pool"), "t C"], list(parts.items())), Text(note)]),
    ]


def stand_table(result: Result) -> list[Block]:
    if len(result) > MOST_TABLE_ROWS:
        return [Text(tr("Each stand's figures are in the result layer, and in this report as a workbook."), "note")]
    readings, amounts = result.readings, result.for_totals()
    marks = mapped(result.texts("c_status"), lambda status: "!" if status == "warning" else "")
    basis = mapped(result.footings(), lambda name: tr(SHORT_FOOTINGS.get(name, name)))
    has_no_measures = pd.Series(result.footings()).isin(("modelled", "default", "no_trees")).to_numpy()
    has_no_measures = has_no_measures | ("calibration" in result.record)
    columns = {
        tr("Stand"): result.labels()
        if repeated(keys_of([readings["id"]])).any() or pd.isna(readings["id"]).any()
        else readings["id"],
        tr("Species"): result.species(),
        tr("Age (years)"): result.ages(),
        **{
            # Its row may hold measures that its figure does not rest on, such as those of a cut rotation.
            f"{name} ({tr(VARIABLES[name].unit)})": np.where(has_no_measures, np.nan, readings[name])
            for name in ("dap", "cap", "dg", "ht", "n", "ba", "volume")
        },
        tr("Area (ha)"): result["c_area_ha"],
        "t C/ha": result["dc_tha" if result.layer.is_change else "c_tha"],
        tr("Standard error"): result["c_se_tha"],
        tr("Plots"): result["c_plots"],
        "t C": amounts["c_t"],
        "t CO₂eq": amounts["co2e_t"],
        tr("Basis"): np.where(pd.isna(basis), tr("failed"), basis),
        "": marks,
    }
    columns = {title: values for title, values in columns.items() if not pd.isna(values).all()}
    whole = [title in ("t C", "t CO₂eq", tr("Plots")) or title.startswith("n (") for title in columns]
    rows = [
        [
            round(cell) if is_whole and cell == cell else "" if cell is None else cell
            for cell, is_whole in zip(cells, whole, strict=True)
        ]
        for cells in zip(*columns.values(), strict=True)
    ]
    note = tr(
        "The measures are as they were read. ! marks a warning; each stand's model is in the layer and the workbook."
    )
    return [Heading(tr("Stands")), Table(list(columns), rows, 1), Text(note, "note")]


def uncertainty(record: Record) -> list[Block]:
    blocks: list[Block] = []
    if sampling := record.get("sampling"):
        blocks += [
            Heading(tr("Sampling error"), 3),
            Bullets((estate_lines if "calibration" in record else error_lines)(sampling)),
        ]
        blocks += [errors_table(sampling["rows"])] if sampling["rows"] else []
    if paired := record.get("plot_change"):
        blocks += [Heading(tr("Change on the permanent plots"), 3), Bullets(paired_lines(paired))]
    if lines := difference_lines(record.get("change_error")):
        blocks.append(Bullets(lines))
    if interval := record.get("interval"):
        blocks += [Heading(tr("Model uncertainty"), 3), Bullets(interval_lines(interval))]
    return [
        Heading(tr("Uncertainty")),
        *(blocks or [Text(tr("No sampling error or model interval was computed for this result."))]),
    ]


def comparison(record: Record) -> list[Block]:
    note = Text(tr("Each model is set against the reported estimate, on the stands that both cover."), "note")
    return (
        [Heading(tr("Model comparison")), comparison_table(record["comparison"]), note]
        if record.get("comparison")
        else []
    )


def projection(record: Record, pictures: bool) -> list[Block]:
    if "projection" not in record:
        return []
    figures, yearly = record["totals"], record["projection"].get("yearly")
    models = [entry["data"]["id"] for entry in record["models"]]
    lines = [tr("Models: {ids}.", ids=models), *projection_lines(figures), left_out_line(figures)]
    blocks: list[Block] = [Heading(tr("Projection")), Bullets(lines)]
    blocks += [Text(warning, "alert") for warning in recorded_bias_warnings(record)]
    if yearly:
        blocks += [Picture(charts.projection_chart(record["projection"]), "")] if pictures else []
        rows = [
            [str(row["year"]), *(row[name] for name in ("stands", "area_ha", "c_t", "co2e_t", "left_ha"))]
            for row in yearly
        ]
        blocks.append(Table([tr("Year"), tr("Stands"), tr("Area (ha)"), "t C", "t CO₂eq", tr("Left out (ha)")], rows))
    return blocks


def change(result: Result, pictures: bool, errors: Sequence[str] = ()) -> list[Block]:
    record, geometry = result.record, result.layer.geometry
    picture = (
        map_picture(geometry, result["dc_tha"], result.texts("stand"), "t C/ha", True)
        if geometry and pictures
        else None
    )
    codes = sorted({code for notes in result.notes for code, _ in notes if code in ("model_differs", "class_step")})
    blocks: list[Block] = [
        Heading(tr("Stock change")),
        change_table(record["change"]),
        *map(Text, errors),
        *(Text(meaning(c), "alert") for c in codes),
    ]
    return [*blocks, Picture(picture, caption("dc_tha"))] if picture else blocks


def added_change(result: Result, pictures: bool) -> list[Block]:
    """In another result's report, whose top and uncertainty do not speak for it."""
    doubts = doubts_of_run(result)
    errors = [] if doubts else difference_lines(result.record.get("change_error"))
    return [*change(result, pictures, errors), *(Text(doubt, "alert") for doubt in doubts)]


def _gravest_notes(result: Result) -> list[tuple[int, str, str]]:
    which, texts = pd.factorize(result.texts("c_notes"))
    gravest = [*map(gravest_notes, texts), []]
    return [(row, code, detail) for row, index in enumerate(which.tolist()) for code, detail in gravest[index]]


def problem_rows(result: Result) -> list[list[Any]]:
    labels, area = result.labels(), result["c_area_ha"]
    return [
        [labels[row], tr(STATUSES[STATUS_NAMES[severity(code)]]), code, detail, plain_note(code, detail), area[row]]
        for row, code, detail in _gravest_notes(result)
    ]


def problems(result: Result) -> list[Block]:
    """Every such stand is named, grouped by reason so that thousands of them stay readable."""
    labels, area = result.labels(), result["c_area_ha"]
    found: dict[str, dict[str, list[int]]] = {}
    for row, code, detail in _gravest_notes(result):
        found.setdefault(code, {}).setdefault(detail, []).append(row)
    blocks: list[Block] = [Heading(tr("Failed and doubtful stands"))]
    for code in sorted(found, key=lambda code: (-severity(code), code)):
        rows = sorted({row for each in found[code].values() for row in each})
        size = tr("Stands: {count} ({area} ha).", count=len(rows), area=number(float(np.nansum(area[rows])), 2))
        blocks += [Heading(f"{tr(STATUSES[STATUS_NAMES[severity(code)]])}: {code}", 3), Text(f"{meaning(code)} {size}")]
        if len(found[code]) > 10:
            listed = (f"{labels[row]} ({detail})" for detail, each in found[code].items() for row in each)
            blocks.append(Text("; ".join(listed), "list"))
        else:
            blocks += [
                Text(
                    (f"{plain_note(code, d) if code == 'missing_input' else d} → " if d else "")
                    + _by_farm(labels[each].tolist()),
                    "list",
                )
                for d, each in found[code].items()
            ]
    return blocks if found else [*blocks, Text(tr("None found."))]


def _by_farm(labels: list[str]) -> str:
    farms: dict[str, list[str]] = {}
    for farm, _, stand in (label.rpartition(" / ") for label in labels):
        farms.setdefault(farm, []).append(stand)
    return " • ".join((f"{farm}: " if farm else "") + ", ".join(stands) for farm, stands in sorted(farms.items()))
