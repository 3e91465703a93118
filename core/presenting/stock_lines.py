"""A stock in the log: its totals, its problems, its interval, and its models side by side."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date

import numpy as np

from ..forestry.inventory.readings import Readings
from ..forestry.stock.compare import ModelTotal
from ..forestry.stock.totals import UNSTATED, Portion, Totals
from ..forestry.stock.uncertainty import Interval
from ..ground.codes import INFO, meaning, severity
from ..ground.fields import FOOTINGS, LAND_CLASSES
from ..ground.language import day, number, some, tr
from ..ground.notes import Notes
from .document import Table

_NAMED = 4


def status_line(figures: Totals) -> str:
    return tr(
        "Stands: {ok} ok, {warning} with a warning, {failed} failed.",
        ok=figures["stands_ok"],
        warning=figures["stands_warning"],
        failed=figures["stands_failed"],
    )


def totals_lines(figures: Totals) -> list[str]:
    lines = [status_line(figures)]
    if figures["total_c_t"] is not None:
        lines.append(
            tr(
                "Total: {carbon} t C, {co2e} t CO₂eq on {area} ha ({mean} t C/ha).",
                carbon=number(figures["total_c_t"], 2),
                co2e=number(figures["total_co2e_t"], 2),
                area=number(figures["area_ha"], 2),
                mean=number(figures["mean_c_tha"], 2),
            )
        )
    return [*lines, *footing_lines(figures), left_out_line(figures)]


def footing_lines(figures: Totals) -> list[str]:
    """When the total holds, what it rests on, and the land that it is of."""
    if not figures["by_basis"]:
        return []
    lines = [date_line(figures), tr("By basis: {parts}.", parts=_parts(figures["by_basis"], FOOTINGS))]
    if set(figures["by_land"]) != {UNSTATED}:
        lines.append(tr("By land: {parts}.", parts=_parts(figures["by_land"], LAND_CLASSES)))
    if "other" in figures["by_land"]:
        lines.append(tr("The mean stock is of the {area} ha of forest.", area=number(figures["forest_ha"], 2)))
    return [*lines, *dead_matter_lines(figures)]


def dead_matter_lines(figures: Totals) -> list[str]:
    if figures["dead_c_t"] is None:
        return []
    dead, litter = number(figures["dead_c_t"], 2), number(figures["litter_c_t"], 2)
    return [
        tr("Beside the living trees: {dead} t C in dead wood, and {litter} t C in litter.", dead=dead, litter=litter)
    ]


def date_line(figures: Totals) -> str:
    if not figures["first_date"] or not figures["last_date"]:
        return tr("Date: not given.")
    first, last = (day(date.fromisoformat(each)) for each in (figures["first_date"], figures["last_date"]))
    line = tr("Date: {day}.", day=first) if first == last else tr("Dates: {first} to {last}.", first=first, last=last)
    undated = tr("{area} ha have no date.", area=number(figures["undated_ha"], 2))
    return f"{line} {undated}" if figures["undated_ha"] else line


def part_name(name: str, names: Mapping[str, str]) -> str:
    return tr(names[name]) if name in names else tr("Not stated")


def _parts(parts: Mapping[str, Portion], names: Mapping[str, str]) -> str:
    return "; ".join(
        f"{part_name(name, names).lower()} {number(part['c_t'], 2)} t C ({number(part['area_ha'], 2)} ha)"
        for name, part in parts.items()
    )


def could_fill_lines(covered: np.ndarray, lacking_a_biome: np.ndarray) -> list[str]:
    """Each is the areas of some stands."""
    lines = []
    if len(covered):
        area = number(float(np.nansum(covered)), 2)
        lines.append(
            tr("--fill would give a figure to {area} ha more (stands: {count}).", area=area, count=len(covered))
        )
    if len(lacking_a_biome):
        area = number(float(np.nansum(lacking_a_biome)), 2)
        lines.append(tr("--fill with --biome could also cover {area} ha of native vegetation.", area=area))
    return lines


def left_out_line(figures: Totals) -> str:
    line = tr(
        "Stands left out of the totals: {count} ({area} ha).",
        count=figures["stands_left_out"],
        area=number(figures["area_left_out_ha"], 2),
    )
    unknown = figures["stands_without_area"]
    return line + " " + tr("Stands with no known area: {count}.", count=unknown) if unknown else line


def problem_lines(notes: Notes, label: Callable[[int], str]) -> list[str]:
    """One line for each kind of warning and failure, with its first stands. `label` names a row."""
    lines = []
    codes = {note.code for note in notes.items if severity(note.code) > INFO}
    for code in sorted(codes, key=lambda code: (-severity(code), code)):
        rows = np.flatnonzero(notes.has(code))
        names, last = [], ""
        for row in rows[:_NAMED]:
            detail = notes.detail(code, row)
            names.append(label(row) + (f" ({detail})" if detail and detail != last else ""))
            last = detail
        listed = some(names + [""] * (len(rows) - _NAMED), _NAMED)
        lines.append(f"{code} × {number(len(rows))}: {meaning(code)} [{listed}]")
    return lines


def interval_lines(record: Interval) -> list[str]:
    lines = []
    if record["low_c_t"] is not None:
        lines.append(
            tr(
                "Model interval at {confidence} %: {low} to {high} t C ({draws} draws, seed {seed}).",
                low=number(record["low_c_t"], 2),
                high=number(record["high_c_t"], 2),
                seed=str(record["seed"]),
                confidence=record["confidence"],
                draws=record["draws"],
            )
        )
    # An older record has none of these.
    if record.get("transfer_pct") and record["low_c_t"] is not None:
        lines.append(
            tr("It holds {error} % for carrying a published model to another site.", error=record["transfer_pct"])
        )
    if record.get("transfer_pct") and record["local_low_c_t"] is not None:
        low, high = number(record["local_low_c_t"], 2), number(record["local_high_c_t"], 2)
        lines.append(
            tr("Without that, it is {low} to {high} t C: what felling your own trees could gain.", low=low, high=high)
        )
    if covered := [f"{model} ({', '.join(parts)})" for model, parts in record["covered"].items() if parts]:
        lines.append(tr("It covers the errors of: {parts}.", parts=covered))
    if record["unknown_models"]:
        carbon = number(record["unknown_c_t"], 2)
        lines.append(
            tr(
                "No error is known for {models} ({carbon} t C), and none was invented.",
                models=record["unknown_models"],
                carbon=carbon,
            )
        )
    return [
        *lines,
        tr(
            "It does not cover sampling, measurement or area errors, the volume and height equations, factors that "
            "are not listed, or the use of a model outside its range."
        ),
    ]


def comparison_table(rows: Sequence[ModelTotal]) -> Table:
    header = [tr("Model"), tr("Stands"), tr("Area (ha)"), tr("Carbon (t C)"), tr("Reference, same stands (t C)")]
    return Table([*header, tr("Difference (%)")], [list(row.values()) for row in rows], code_columns=(0,))


def stock_summary(notes: Notes, label: Callable[[int], str], figures: Totals) -> list[str]:
    """The lines that end the log of a stock."""
    return [*problem_lines(notes, label), *totals_lines(figures)]


def columns_line(file: str, readings: Readings) -> str:
    columns = [
        f"{name} = '{column.name}'" + (f" [{column.unit}]" if column.unit else "")
        for name, column in readings.columns.items()
    ]
    return tr("Columns of {file}: {columns}", file=file, columns="; ".join(columns) or "-")


def change_total_lines(figures: Totals) -> list[str]:
    carbon, co2e = number(figures["total_c_t"], 2), number(figures["total_co2e_t"], 2)
    return [tr("Change: {carbon} t C, {co2e} t CO₂eq.", carbon=carbon, co2e=co2e), left_out_line(figures)]
