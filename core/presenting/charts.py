"""Charts as PNG. On matplotlib's Figure alone, since pyplot's global state is not safe in QGIS's threads."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..ground.language import number, tr

GREEN, BLUE, AMBER, GREY = "#2a7f62", "#22608a", "#d98e04", "#55625b"


def new_figure(height: float, rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, height), dpi=140, layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9, colors=GREY, labelcolor="black")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: number(round(value, 9) + 0.0)))
    return figure, panels


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    FigureCanvasAgg(figure).print_png(buffer)
    return buffer.getvalue()


def plain(text: str) -> str:
    """A user's dollar signs would otherwise start a formula."""
    return text.replace("$", r"\$")


def bar_chart(labels: Sequence[str], values: Sequence[float], unit: str) -> bytes:
    figure, (axes,) = new_figure(0.85 + 0.3 * len(labels))
    bars = axes.barh(range(len(labels)), values, color=GREEN, height=0.68)
    names = [label if len(label) <= 42 else label[:41] + "…" for label in labels]
    axes.set_yticks(range(len(labels)), [plain(name) for name in names])
    decimals = 0 if max(map(abs, values), default=0) >= 1000 else 1
    axes.bar_label(bars, [number(value, decimals) for value in values], padding=4, fontsize=9)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.grid(axis="x", color="#e3e8e5")
    axes.set_xlabel(unit)
    return png(figure)


def waterfall_chart(steps: Sequence[tuple[str, float, str]], unit: str) -> bytes:
    """Each step is a label, an amount and a colour. The first and the last are stocks."""
    labels, amounts, colours = zip(*steps, strict=True)
    levels, places = np.cumsum(amounts[:-1]), np.arange(len(steps))
    bottoms = np.array([0, *levels[:-1], 0])
    figure, (axes,) = new_figure(3.6)
    axes.bar(places, amounts, 0.66, bottoms, color=colours)
    axes.hlines(levels, places[:-1] + 0.33, places[1:] - 0.33, color=GREY, linewidth=0.7)
    for place, amount, top in zip(places, amounts, np.maximum(bottoms, bottoms + amounts), strict=True):
        sign = "+" if amount >= 0.5 and 0 < place < places[-1] else ""
        axes.annotate(
            sign + number(amount, 0), (place, top), (0, 3), textcoords="offset points", ha="center", fontsize=9
        )
    axes.set_xticks(places, [textwrap.fill(label, 13, break_long_words=False) for label in labels])
    axes.set_ylim(min(levels.min(), 0), 1.1 * levels.max() or 1)
    axes.grid(axis="y", color="#e3e8e5")
    axes.set_ylabel(unit)
    return png(figure)


def projection_chart(projection: Mapping[str, Any]) -> bytes:
    figure, (stock, growth) = new_figure(3.9, columns=2)
    _estate_stock(stock, projection["yearly"], projection["average"])
    if increments := projection["increments"]:
        _increments(growth, increments)
    for axes in (stock, growth):
        axes.grid(color="#e3e8e5")
        axes.set_ylim(bottom=0)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8, framealpha=0.95, edgecolor="white", loc="lower right")
    return png(figure)


def _estate_stock(axes: Axes, yearly: Sequence[Mapping[str, Any]], average: float | None) -> None:
    years, carbon, stands = (np.array([row[name] for row in yearly]) for name in ("year", "c_t", "stands"))
    whole = stands == stands.max(initial=0)
    axes.plot(years, np.where(whole, carbon, np.nan), "o-", color=GREEN, markersize=4)
    if not whole.all():
        axes.plot(years[~whole], carbon[~whole], "o", color=GREEN, fillstyle="none", label=tr("Some stands missing"))
    if average is not None:
        axes.axhline(average, color=AMBER, linestyle="--", label=tr("Long-term average"))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.set(xlabel=tr("Year"), ylabel="t C")
    axes.set_title(tr("Estate stock"), fontsize=11)


def _increments(axes: Axes, increments: Mapping[str, Any]) -> None:
    age, mean, current = (np.array(increments[name]) for name in ("age", "mean", "current"))
    axes.plot(age, mean, color=GREEN, label=tr("Mean annual increment"))
    axes.plot(age, current, color=BLUE, linestyle="--", label=tr("Current annual increment"))
    ahead = current - mean
    for index in np.flatnonzero((ahead[:-1] > 1e-9) & (ahead[1:] <= 0))[:1]:
        crossing = float(np.interp(0, -ahead[index : index + 2], age[index : index + 2]))
        axes.axvline(
            crossing, color=GREY, linestyle=":", label=tr("They cross at {age} years", age=number(crossing, 1))
        )
    axes.set(xlabel=tr("Age (years)"), ylabel=tr("{unit} a year", unit=increments["unit"]))
    axes.set_title(plain(textwrap.fill(increments["model"], 40)), fontsize=11)


def left_out_chart(observed: Sequence[float], predicted: Sequence[float]) -> bytes:
    figure, (both, misses) = new_figure(3.7, columns=2)
    ends = [min(*observed, *predicted, 0), 1.05 * max(*observed, *predicted)]
    both.plot(ends, ends, color=GREY, linewidth=0.8)
    misses.axhline(0, color=GREY, linewidth=0.8)
    for axes, values, label in (
        (both, observed, tr("Measured (t C/ha)")),
        (misses, np.subtract(observed, predicted), tr("Measured less predicted (t C/ha)")),
    ):
        axes.plot(predicted, values, "o", color=GREEN, markersize=4, alpha=0.75)
        axes.set(xlabel=tr("Predicted with the plot left out (t C/ha)"), ylabel=label)
        axes.grid(color="#e3e8e5")
    return png(figure)


def residual_chart(panels: Sequence[tuple[str, np.ndarray, np.ndarray]]) -> bytes:
    """Each panel is a title, the observed values and the predicted ones. All share one scale."""
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure, grid = new_figure(0.5 + 2.4 * rows, rows, columns)
    errors = [100 * (predicted / observed - 1) for _, observed, predicted in panels]
    limit = min(1.1 * max(np.abs(error).max() for error in errors), 100) or 1
    for axes, (title, _, predicted), error in zip(grid, panels, errors, strict=False):
        inside = np.abs(error) <= limit
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.plot(predicted[inside], error[inside], "o", color=GREEN, markersize=3, alpha=0.7)
        axes.plot(predicted[~inside], np.sign(error[~inside]) * limit * 0.97, "x", color=AMBER, markersize=4)
        axes.set_ylim(-limit, limit)
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.set_title(plain(title), fontsize=10)
    for axes in grid[len(panels) :]:
        axes.set_visible(False)
    figure.supxlabel(tr("Predicted value"), fontsize=10)
    figure.supylabel(tr("Residual (%)"), fontsize=10)
    return png(figure)
