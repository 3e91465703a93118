"""Totals by group as a table to read."""

import math

import pandas as pd

from ..forestry.stock.totals import UNSTATED, Totals
from ..ground.fields import FOOTINGS, LAND_CLASSES, SHORT_FOOTINGS
from ..ground.language import tr
from .document import Block, Table, to_lines
from .stock_lines import part_name

_SHOWN_ROWS = 50


def summary_table(summary: pd.DataFrame, titles: list[str], whole: pd.DataFrame | None = None) -> Table:
    """`whole` is the one-row summary of everything, for a last row."""
    amounts = ("dc_tha", "dc_t", "dco2e_t") if "dc_t" in summary else ("c_tha", "c_t", "co2e_t")
    names = ("stands", "c_area_ha", *amounts, "left_ha")
    header = [tr("Stands"), tr("Area (ha)"), "t C/ha", "t C", "t CO₂eq", tr("Left out (ha)")]
    labels = summary.iloc[:, : len(titles)].fillna(tr("(none)")).to_numpy().tolist()
    rows = [
        [*label, *figures] for label, figures in zip(labels, summary[list(names)].itertuples(index=False), strict=True)
    ]
    if whole is not None and titles and len(rows) > 1:
        rows.append([tr("Total"), *[""] * (len(titles) - 1), *next(whole[list(names)].itertuples(index=False))])
    return Table([*titles, *header], rows, last_is_total=len(rows) > len(summary))


def summary_lines(summary: pd.DataFrame) -> list[str]:
    columns = list(summary.columns)
    return to_lines([summary_table(summary[:_SHOWN_ROWS], columns[: columns.index("stands")])])


def split_tables(figures: Totals, is_narrow: bool = False) -> list[Block]:
    """The total by basis and by land, so that a default never passes for a measurement."""
    blocks: list[Block] = []
    whole = figures["total_c_t"] or math.nan
    for title, parts, names in (
        (tr("Basis"), figures["by_basis"], SHORT_FOOTINGS if is_narrow else FOOTINGS),
        (tr("Kind of land"), figures["by_land"], LAND_CLASSES),
    ):
        rows = [
            [
                part_name(name, names).capitalize(),
                part["stands"],
                part["area_ha"],
                round(part["c_t"]),
                100 * part["c_t"] / whole,
            ]
            for name, part in parts.items()
        ]
        if set(parts) - {UNSTATED}:
            blocks.append(
                Table([title, tr("Stands"), "ha", "t C", "%" if is_narrow else tr("% of the carbon")], rows, 1)
            )
    return blocks
