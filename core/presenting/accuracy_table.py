"""The models against felled trees and remeasured plots."""

from collections.abc import Collection, Sequence

from ..forestry.catalogue.accuracy import AccuracyRow, accuracy_of
from ..ground.language import N_, tr
from .document import Block, Heading, Table, Text

_PARTS = {"in": N_("in range"), "out": N_("out of range"), "all": N_("all")}


def accuracy_table(rows: Sequence[AccuracyRow]) -> Table:
    header = [tr("Model"), tr("Data"), tr("Part"), "n", tr("Bias (%)"), "RMSE %", tr("Interval holds the total")]
    held = {True: tr("yes"), False: tr("no"), None: ""}
    cells = [
        [
            row["model"],
            row["data"] + (" *" if row["own"] else ""),
            tr(_PARTS[row["part"]]),
            row["count"],
            row["bias_pct"],
            row["rmse_pct"],
            held[row["covered"]],
        ]
        for row in rows
    ]
    return Table(header, cells, decimals=0, code_columns=(0,))


def accuracy_blocks(built_in: Collection[str]) -> list[Block]:
    """For the built-in models that a run used."""
    rows = accuracy_of(built_in)
    blocks: list[Block] = [Heading(tr("Measured accuracy"), 3)] if built_in else []
    note = tr(
        "Against the dry mass above ground of felled trees (BAAD, Falster et al. 2015), or the volume of remeasured "
        "plots, where the bias is that of the gain. A star marks data that the model was fitted on."
    )
    blocks += [accuracy_table(rows), Text(note, "note")] if rows else []
    untested = sorted(set(built_in) - {row["model"] for row in rows})
    return [*blocks, Text(tr("Not tested against independent data: {ids}.", ids=untested))] if untested else blocks
