"""The sections of a balance's report."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...forestry.mapping.statement import statement
from ...forestry.stock.stored import Result
from ...ground.fields import FIELDS, IN_CO2, LAND_CLASSES
from ...ground.language import number, tr
from ...tables.keys import keys_of, repeated
from .. import charts
from ..classes import OTHER_LAND_COLOUR
from ..document import Block, Bullets, Cards, Heading, Picture, Table, Text
from ..headline import Headline
from ..map_picture import Colouring, drawn_map, marks_of
from ..statement_tables import NO_STANDARD, events_table, footing_table, statement_lines
from .sections import MOST_TABLE_ROWS

# Apart in lightness too, for print and for colour blindness.
_FLOW_COLOURS = {
    "growth_t": "#8fd1a8",
    "harvest_t": "#d9a441",
    "fire_t": "#b2331f",
    "loss_t": "#5b3a7a",
    "land_in_t": "#8fb8e0",
    "land_out_t": "#22608a",
    "restated_t": "#9aa39e",
}


def cards(result: Result, top: Headline) -> Cards:
    estate = statement(result, {}).iloc[0]
    stocks = [(number(estate[name], 0), f"{tr(FIELDS[name].label)}, t C") for name in ("open_t", "close_t")]
    return Cards([(top.carbon, tr("Net change, t C")), (top.co2e, tr("Net change, t CO₂eq")), *stocks])


def pictures(result: Result) -> list[Block]:
    estate = statement(result, {})
    steps = [
        (label, sign * float(estate[name][0]), _FLOW_COLOURS.get(name, charts.GREY))
        for name, label, sign in statement_lines(estate)
    ]
    return [Picture(charts.waterfall_chart(steps, "t C"), ""), *_flow_map(result)]


def _flow_map(result: Result) -> list[Block]:
    """Growth colours only the stands to which nothing else happened."""
    if result.layer.geometry is None:
        return []
    others = [name for name in _FLOW_COLOURS if name not in ("growth_t", "restated_t")]
    sizes = np.nan_to_num([result[name] for name in others])
    which = np.where(
        sizes.max(axis=0) > 0, 1 + sizes.argmax(axis=0), np.where(result["growth_t"] > 0, 0, 1 + len(others))
    )
    which[np.isnan(result["dc_t"])] = -1
    legend = [(_FLOW_COLOURS[name], tr(FIELDS[name].label)) for name in ("growth_t", *others)]
    colouring = Colouring(which, [*legend, (OTHER_LAND_COLOUR, tr("No change"))], tr("Incomplete"))
    picture = drawn_map(result.layer.geometry, colouring, result.readings["id"], "", marks_of(result).is_unmeasured)
    return [Picture(picture, tr("Each stand's largest flow other than growth, else its growth."))] if picture else []


def statements(result: Result, groups: Mapping[str, np.ndarray], is_page: bool) -> list[Block]:
    """`groups` are more labels to add up by, by title."""
    is_wild = pd.isna(named := result.species()) & (result.texts("c_land") == "native")
    named[is_wild] = tr(LAND_CLASSES["native"])
    farm, species = ({tr("Farm"): result.readings["farm"]}, {tr("Species"): named})
    blocks: list[Block] = [Heading(tr("Statement, in t C"))]
    for chosen in (farm, species, farm | species, *({title: labels} for title, labels in groups.items())):
        if not any(pd.isna(labels).all() for labels in chosen.values()):
            blocks += [Heading(", ".join(chosen), 3), *_table(result, chosen, is_page)]
    return [*blocks, Heading(tr("Measured and modelled")), footing_table(result), *_events(result)]


def _events(result: Result) -> list[Block]:
    return [Heading(tr("Events")), *listed] if (listed := events_table(result)) else []


def stand_table(result: Result) -> list[Block]:
    if len(result) > MOST_TABLE_ROWS:
        return []
    names = result.readings["id"]
    labels = result.labels() if repeated(keys_of([names])).any() or pd.isna(names).any() else names
    lines = statement_lines(statement(result, {}))
    amounts = np.transpose([sign * result[name] for name, _, sign in lines]).tolist()
    rows = [
        [label, *(None if math.isnan(each) else round(each) for each in row), "" if status == "ok" else "!"]
        for label, row, status in zip(labels, amounts, result.texts("c_status"), strict=True)
    ]
    table = Table([tr("Stand"), *(label for _, label, _ in lines), ""], rows)
    return [Heading(tr("Stands")), table, Text(tr("In t C. ! marks a warning or an incomplete balance."), "note")]


def _table(result: Result, groups: Mapping[str, np.ndarray], is_page: bool) -> list[Block]:
    table, whole = (
        statement(result, {f"group{i}": each for i, each in enumerate(groups.values())}),
        statement(result, {}),
    )
    lines, table = statement_lines(table), table[table[list(IN_CO2)].abs().sum(axis=1) > 0]
    is_long = is_page and len(table) > MOST_TABLE_ROWS
    table = table.nlargest(MOST_TABLE_ROWS, "close_t") if is_long else table
    labels = [
        *table.iloc[:, : len(groups)].fillna(tr("(none)")).to_numpy().tolist(),
        [tr("Total"), *[""] * (len(groups) - 1)],
    ]
    amounts = pd.concat([table, whole])
    rows = [
        [*label, *(round(sign * amounts[name].iloc[row]) for name, _, sign in lines)]
        for row, label in enumerate(labels)
    ]
    shown = Table([*groups, *(label for _, label, _ in lines)], rows, last_is_total=True)
    return [shown, *([Text(tr("The largest {count}.", count=MOST_TABLE_ROWS), "note")] if is_long else [])]


def method(result: Result) -> list[Block]:
    lines = [
        tr("Closing stock = opening stock + restated + growth - harvest - fire - other losses + land in - land out."),
        tr(
            "A loss is the stock on its day times the share lost. All of it counts in the period, with no wood "
            "products."
        ),
        tr("Land in and out, and what is restated, are neither removals nor emissions."),
        tr("A fall between two visits that no event explains is spread evenly between them, as another loss."),
        tr(NO_STANDARD),
    ]
    return [Heading(tr("How the balance is made")), Bullets(lines)]
