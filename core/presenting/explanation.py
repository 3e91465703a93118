"""One stand of a result, from the cells of its file to its CO₂ equivalent, or to what it lacks."""

import math
from collections.abc import Mapping

from ..forestry.catalogue.library import Catalogue
from ..forestry.inventory.columns import recorded_mapping
from ..forestry.inventory.inventory import label_of
from ..forestry.stock.origins import Origin
from ..forestry.stock.reworked import Reworked
from ..forestry.stock.stored import Result
from ..forestry.stock.totals import total
from ..ground.codes import meaning
from ..ground.fields import FIELDS, FLOWS, FOOTINGS, IN_CO2, STATUSES
from ..ground.language import N_, day, number, tr
from ..ground.variables import TREE_MEASURES, VARIABLES
from ..tables.dates import to_date
from .calibration_lines import fit_lines
from .document import Block, Heading, Table, Text, shown
from .headline import doubts_of_run
from .plain_notes import plain_note, plain_notes
from .statement_tables import events_table, period_line
from .stock_lines import part_name
from .worked import Step, model_steps, steps_table

_HOWS = {
    "read": N_("read"),
    "derived": N_("derived"),
    "assumed": N_("assumed"),
    "given": N_("given by the user"),
    "plots": N_("derived from the field sheet's plots"),
}


def explanation(result: Result, row: int, reworked: Reworked, catalogue: Catalogue, level: int = 2) -> list[Block]:
    figures = {name: float(result[name][row]) for name in ("c_area_ha", "c_tha", "c_t", "co2e_tha", "co2e_t")}
    is_known = not math.isnan(figures["c_tha"])
    blocks: list[Block] = [Heading(label_of(result.readings, row), level), Text(_verdict(result, row, figures))]
    blocks += [Text(note, "alert") for note in plain_notes(result.cell("c_notes", row))]
    blocks += [Text(doubt, "alert") for doubt in doubts_of_run(result)]
    if cells := [_origin(each) for each in (*reworked.labels, *_with_tree_diameter(reworked))]:
        blocks += [
            Heading(tr("Inputs"), level + 1),
            Table([tr("Variable"), tr("Origin"), tr("Value")], cells, None, is_steps=True),
        ]
    flows = _flows(result, [row], level + 1) if result.layer.is_balance else []
    if not is_known:
        return [*blocks, *flows]
    worked, steps = reworked.worked, []
    blocks.append(Heading(tr("Calculation"), level + 1))
    blocks += [Text(line) for line in _model_lines(result, row, reworked, catalogue)]
    if worked:
        steps = model_steps(
            {**worked, "area": None}, catalogue.get(worked["model"]), result.record.get("pools", "total")
        )
    return [*blocks, steps_table([*steps, *_last_steps(result, row, figures, worked is not None)]), *flows]


def together(result: Result, rows: list[int]) -> list[Block]:
    """For a stand that is drawn in parts, or has a row for each species."""
    carbon, area = (number(total(result[name][rows]), 2) for name in ("c_t", "c_area_ha"))
    line = tr(
        "This stand has {count} rows, with {carbon} t C on {area} ha together. Each follows.",
        count=len(rows),
        carbon=carbon,
        area=area,
    )
    return [Text(line), *(_flows(result, rows, 3) if result.layer.is_balance else [])]


def _flows(result: Result, places: list[int], level: int) -> list[Block]:
    rows = [[tr(FIELDS[name].label), FLOWS.get(name, 1) * float(result[name][places].sum())] for name in IN_CO2]
    shown = [each for each, name in zip(rows, IN_CO2, strict=True) if each[1] != 0 or name in ("open_t", "close_t")]
    events = events_table(result, label_of(result.readings, places[0]))
    return [Heading(tr("Carbon balance"), level), Text(period_line(result)), Table(["", "t C"], shown), *events]


def _verdict(result: Result, row: int, figures: Mapping[str, float]) -> str:
    if math.isnan(figures["c_tha"]):
        return tr(STATUSES["failed"]) + "."
    amounts = {name: number(value, 2) for name, value in figures.items()}
    line = tr("{c_tha} t C/ha on {c_area_ha} ha: {c_t} t C, or {co2e_t} t CO₂eq.", **amounts)
    when = to_date(result.days()[row])
    return f"{line} {part_name(result.footings()[row], FOOTINGS)}" + (f", {day(when)}." if when else ".")


def _with_tree_diameter(reworked: Reworked) -> list[Origin]:
    """An equation's dap is the diameter of the tree of mean basal area."""
    diameter = next((each for each in reworked.inputs if each.variable == "dg"), None)
    is_renamed = diameter and diameter.formula != "dap" and "dap" in (reworked.worked or {}).get("inputs", {})
    return [
        *reworked.inputs,
        *([Origin("dap", "derived", diameter.value, formula="dg")] if diameter and is_renamed else []),
    ]


def _origin(origin: Origin) -> list[object]:
    how, variable = tr(_HOWS[origin.how]), VARIABLES[origin.variable]
    if origin.column:
        how = tr("read from '{column}': {cell}", column=origin.column, cell=shown(origin.cell, None))
    how += f" {origin.formula}" if origin.column else f": {origin.formula}" if origin.formula else ""
    value = "" if origin.value is None else f"{number(origin.value)} {tr(variable.unit)}"
    return [tr(variable.label), how.strip(), value]


def _model_lines(result: Result, row: int, reworked: Reworked, catalogue: Catalogue) -> list[str]:
    notes, lines = result.notes_of(row), []
    ids = [*(result.cell("c_model", row) or "").split("+"), dict(notes).get("grown"), result.cell("g_model", row)]
    if reworked.species:
        lines.append(tr("Species: {names}.", names=reworked.species.name))
    for model in (catalogue.models[name] for name in dict.fromkeys(ids) if name in catalogue.models):
        lines.append(f"{model.id}: {model.name}. {model.text(model.data.get('citation', ''))}".strip())
    lines += [
        meaning(code)
        for code, _ in notes
        if code
        in (
            "cut_after_flight",
            "no_trees",
            "between_visits",
            "from_age",
            "after_events",
            "part_owned",
            "too_young",
            "harvested",
        )
    ]
    if "filled" in dict(notes) and any(each.variable in TREE_MEASURES for each in reworked.inputs):
        lines.append(tr("The measures above are of another rotation, and are not used."))
    if (fit := result.record.get("calibration")) and "no_trees" not in dict(notes):
        lines += [
            *fit_lines(fit),
            tr("The stock is the mean of its cells, corrected by its own plots if it has two or more."),
        ]
        lines.append(
            tr(
                "Plots: {count}. Standard error: {error} t C/ha.",
                count=int(result["c_plots"][row]),
                error=number(result["c_se_tha"][row], 2),
            )
        )
    elif result.cell("c_plots", row):
        lines.append(tr("The stock is the mean of {count} plots.", count=int(result["c_plots"][row])))
        lines.append(tr("The plots command writes each plot's stock, and the report works one through."))
    elif not reworked.worked and "between_visits" in dict(notes):
        lines.append(tr("The inputs above are the latest visit's. The stock starts from the visit named below."))
    elif (
        not reworked.worked
        and result.footings()[row] in ("measured", "projected")
        and "stratum_mean" not in dict(notes)
    ):
        lines.append(
            tr("The cells of this row do not give the stock: it is from another visit or table, or was edited.")
        )
    return lines


def _last_steps(result: Result, row: int, figures: Mapping[str, float], is_worked: bool) -> list[Step]:
    """From the stock of the measures to the stand's totals."""
    start, stock, steps = float(result["c0_tha"][row]), figures["c_tha"], []
    is_moved = start > 0 and not math.isclose(start, stock)
    if is_moved:
        steps += [["c0_tha", shown(result.cell("c0_date", row) or tr("at the start")), start, "t C/ha"]]
        steps += [["age", tr("Projected age"), float(result["age_proj"][row]), tr("years")]]
        steps += [["growth", _growth(result, row), stock / start, ""], ["c_tha", "c0_tha × growth", stock, "t C/ha"]]
    elif fitted := _fitted_steps(result, row):
        steps += fitted
    elif not is_worked:
        source = next((detail for code, detail in result.notes_of(row) if code in ("intact_stock", "own_stock")), "")
        if "filled" in dict(result.notes_of(row)):
            source = plain_note("filled", dict(result.notes_of(row))["filled"])
            if not math.isnan(age := float(result["age_proj"][row])):
                steps += [["age", tr("since the last planting or cut"), age, tr("years")]]
        steps += [["c_tha", " ".join(filter(None, (result.cell("c_model", row), source))), stock, "t C/ha"]]
    if is_moved or not is_worked:
        steps += [["co2e_tha", "c_tha × co2_factor", figures["co2e_tha"], "t CO₂eq/ha"]]
    if not math.isnan(figures["c_area_ha"]):
        area = recorded_mapping(result.layer).get("columns", {}).get("area")
        is_read = area and "area_measured" not in dict(result.notes_of(row))
        how = tr("read") if is_read else tr("derived from the polygon")
        how += f" × {tr('its part of the stand')}" if "area_shared" in dict(result.notes_of(row)) else ""
        owned = dict(result.notes_of(row)).get("part_owned")
        steps += [
            [
                "area",
                f"{how} × {tr('the share owned')} ({owned.partition('=')[2]})" if owned else how,
                figures["c_area_ha"],
                "ha",
            ]
        ]
        steps += [
            ["c_t", "c_tha × area", figures["c_t"], "t C"],
            ["co2e_t", "co2e_tha × area", figures["co2e_t"], "t CO₂eq"],
        ]
    return steps


def _fitted_steps(result: Result, row: int) -> list[Step]:
    residual, bare, stock = (float(result[name][row]) for name in ("c_res_tha", "c_bare_pct", "c_tha"))
    if math.isnan(residual) or not stock > 0 or "calibration" not in result.record:
        return []
    means = result.record["calibration"]["predictors"]
    return [
        *([name, tr("the mean of the cells that have a canopy"), float(result[name][row]), ""] for name in means),
        ["fit", tr("the line above"), stock / (1 - bare / 100) - residual, "t C/ha"],
        ["c_res_tha", tr(FIELDS["c_res_tha"].label), residual, "t C/ha"],
        ["c_bare_pct", tr(FIELDS["c_bare_pct"].label), bare, "%"],
        ["c_tha", "(fit + c_res_tha) × (1 - c_bare_pct / 100)", stock, "t C/ha"],
    ]


def _growth(result: Result, row: int) -> str:
    notes = dict(result.notes_of(row))
    text = (
        tr("towards the next visit")
        if "between_visits" in notes
        else tr("the curve at this age over the curve at the visit")
    )
    text = tr("the curve at its age since the last cut over the curve at the visit") if "harvested" in notes else text
    return f"{text} × {tr('what the events left')} ({notes['after_events']})" if "after_events" in notes else text
