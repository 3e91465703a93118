"""docs/accuracy.md and its chart."""

from pathlib import Path

from reference_data import ROOT

from standcarbon.core.forestry.catalogue.accuracy import AccuracyRow
from standcarbon.core.forestry.catalogue.library import Catalogue
from standcarbon.core.forestry.stock.uncertainty import TRANSFER_PCT
from standcarbon.core.presenting.accuracy_table import accuracy_table
from standcarbon.core.presenting.charts import AMBER, GREEN, GREY, new_figure, png
from standcarbon.core.presenting.document import to_markdown

PAGE = Path(__file__).with_suffix(".txt")


def write_page(rows: list[AccuracyRow], transfer_pct: float, fills: dict[str, float]) -> None:
    trees, plots = ([row for row in rows if row["tested_on"] == kind] for kind in ("trees", "plots"))
    counts: dict[str, int] = {}
    for part in ("in", "out"):
        held = [bool(row["covered"]) for row in trees if row["part"] == part and not row["own"]]
        counts |= {f"held_{part}": sum(held), f"rows_{part}": len(held)}
    untested = sorted(set(Catalogue().models) - {row["model"] for row in rows})
    text = PAGE.read_text(encoding="utf-8").format(
        trees=to_markdown([accuracy_table(trees)]).strip(),
        plots=to_markdown([accuracy_table(plots)]).strip(),
        measured=transfer_pct,
        fills=" and ".join(f"{bias:+.0f} % on {name}" for name, bias in fills.items()),
        used=TRANSFER_PCT,
        untested=", ".join(f"`{name}`" for name in untested),
        **counts,
    )
    (ROOT / "docs/accuracy.md").write_text(text, encoding="utf-8")
    (ROOT / "docs/images/accuracy.png").write_bytes(_chart(trees))


def _chart(rows: list[AccuracyRow]) -> bytes:
    names = list(dict.fromkeys((row["model"], row["data"], row["own"]) for row in rows))
    figure, (axes,) = new_figure(1 + 0.24 * len(names))
    for part, colour, label in (("in", GREEN, "in range"), ("out", AMBER, "out of range")):
        chosen = [row for row in rows if row["part"] == part]
        places = [names.index((row["model"], row["data"], row["own"])) for row in chosen]
        axes.scatter([row["bias_pct"] for row in chosen], places, color=colour, label=label, zorder=3)
    axes.set_yticks(range(len(names)), [f"{model}, {data}{' *' * own}" for model, data, own in names])
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.grid(axis="y", color="#e5e5e5")
    axes.invert_yaxis()
    axes.set_xlabel("Bias of the study's total (%)")
    axes.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))
    return png(figure)
