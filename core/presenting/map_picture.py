"""The report's map. Drawn with matplotlib, so that the command line has it too."""

import textwrap
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.patches import Patch
from matplotlib.path import Path

from ..forestry.stock.stored import Result
from ..ground.language import number, tr
from ..ground.rounding import round_step
from ..shapes.area import hectares, is_areal, polygon_parts
from ..tables.layer import Crs, Geometry
from .charts import new_figure, plain, png
from .classes import (
    NOT_OWNED_COLOUR,
    NOT_OWNED_LABEL,
    OTHER_LAND_COLOUR,
    OTHER_LAND_LABEL,
    UNMEASURED,
    UNMEASURED_LABEL,
    classes,
    empty_label,
)

_MOST_LABELS, _CROWDED, _SPECKS_ACROSS = 150, 2_000, 400
_OUTLINE = "#4b554f"


class Marks(NamedTuple):
    is_unmeasured: np.ndarray
    is_other_land: np.ndarray
    is_not_owned: np.ndarray


def marks_of(result: Result) -> Marks:
    is_other = (result.texts("c_land") == "other") & (result["c_tha"] == 0)
    return Marks(pd.Series(result.footings()).isin(UNMEASURED).to_numpy(), is_other, result["c_area_ha"] == 0)


class Colouring(NamedTuple):
    # Each row's place in the legend; -1 for one that has no figure.
    which: np.ndarray
    # Colours and labels.
    legend: list[tuple[str, str]]
    empty_label: str
    # A scale keeps the classes that no row has.
    is_scale: bool = False
    dotted_label: str = UNMEASURED_LABEL
    # The stands, where the rows are only pieces of them. The labels are theirs.
    outlines: Geometry | None = None


def map_picture(
    geometry: Geometry,
    values: np.ndarray,
    labels: np.ndarray,
    title: str,
    diverging: bool = False,
    marks: Marks | None = None,
) -> bytes | None:
    is_unmeasured, is_other, is_not_owned = marks or np.zeros((3, len(values)), dtype=bool)
    colouring = in_classes(np.where(is_not_owned, np.nan, values), is_other, diverging)
    if is_not_owned.any():
        colouring.which[is_not_owned] = len(colouring.legend)
        colouring.legend.append((NOT_OWNED_COLOUR, tr(NOT_OWNED_LABEL)))
    return drawn_map(geometry, colouring, labels, title, is_unmeasured & ~is_not_owned)


def in_classes(values: np.ndarray, is_other: np.ndarray, diverging: bool = False) -> Colouring:
    found = classes(values[~is_other].tolist(), diverging)
    which = np.where(np.isnan(values), -1, np.searchsorted([upper for _, upper, _, _ in found][:-1], values))
    which[is_other] = len(found)
    legend = [(colour, text) for _, _, colour, text in found]
    legend += [(OTHER_LAND_COLOUR, tr(OTHER_LAND_LABEL))] if is_other.any() else []
    return Colouring(which, legend, empty_label(diverging), True)


def drawn_map(
    geometry: Geometry, colouring: Colouring, labels: np.ndarray, title: str, is_unmeasured: np.ndarray
) -> bytes | None:
    """None if the layer has no polygons."""
    shapes = geometry.shapes()
    boxes = shapely.bounds(shapes)
    rows = np.flatnonzero(is_areal(shapes) & np.isfinite(boxes).all(axis=1))
    if not len(rows):
        return None
    (west, south), (east, north) = boxes[rows, :2].min(axis=0), boxes[rows, 2:].max(axis=0)
    stretch = 1 / np.cos(np.radians((south + north) / 2)) if geometry.crs and geometry.crs.is_geographic else 1
    size = max(east - west, (north - south) * stretch)
    figure, (axes,) = new_figure(float(np.clip(6.9 * (north - south) * stretch / (east - west) + 0.5, 3.2, 7)))
    crowded, handles = len(rows) > _CROWDED or colouring.outlines is not None, []
    is_speck = (
        (boxes[:, 2:] - boxes[:, :2]).max(axis=1) < size / _SPECKS_ACROSS if crowded else np.zeros(len(shapes), bool)
    )

    def draw(where: np.ndarray, **style: Any) -> None:
        chosen = rows[where[rows]]
        if len(outlines := _outlines(shapes[chosen[~is_speck[chosen]]], size)):
            axes.add_collection(PathCollection(outlines, **style))
        if is_speck[chosen].any():
            axes.add_collection(PathCollection([_specks(boxes[chosen[is_speck[chosen]]])], **style))

    for index, (colour, label) in [*enumerate(colouring.legend), (-1, ("white", colouring.empty_label))]:
        if (index >= 0 and colouring.is_scale) or (colouring.which[rows] == index).any():
            hatch = None if index >= 0 else "////////" if crowded else "////"
            edge = colour if crowded and index >= 0 else _OUTLINE
            style = {
                "facecolor": colour,
                "edgecolor": edge,
                "linewidth": 0.3 if colouring.outlines else 0.1 if crowded else 0.4,
                "hatch": hatch,
            }
            draw(colouring.which == index, **style)
            handles.append(Patch(**style | {"edgecolor": _OUTLINE, "linewidth": 0.4}, label=textwrap.fill(label, 16)))
    if is_unmeasured.any():
        dots = {"facecolor": "none", "edgecolor": "#1d2521", "linewidth": 0, "hatch": "...."}
        draw(is_unmeasured, **dots)
        handles.append(Patch(**dots, label=textwrap.fill(tr(colouring.dotted_label), 16)))
    if colouring.outlines:
        shapes = colouring.outlines.shapes()
        axes.add_collection(
            PathCollection(_outlines(shapes, size), facecolor="none", edgecolor=_OUTLINE, linewidth=0.5)
        )
    axes.set(
        xlim=(west - size / 60, east + size / 60), ylim=(south - size / 14 / stretch, north + size / 60), aspect=stretch
    )
    axes.set_axis_off()
    axes.legend(
        handles=handles,
        title=title,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=9,
        title_fontsize=9,
    )
    if geometry.crs:
        _scale_bar(axes, geometry.crs, (west, south - size / 22 / stretch), size, stretch)
    if len(labels) <= _MOST_LABELS:
        polygons, owner = polygon_parts(shapes)
        _label(axes, polygons, labels[owner], size, stretch)
    return png(figure)


def _specks(boxes: np.ndarray) -> Path:
    """A stand of a pixel or two looks the same as its box."""
    codes = np.tile([Path.MOVETO, *[Path.LINETO] * 4], len(boxes))
    return Path(boxes[:, [0, 1, 2, 1, 2, 3, 0, 3, 0, 1]].reshape(-1, 2), codes)


def _outlines(shapes: np.ndarray, size: float) -> list[Path]:
    # Normalised, so that holes wind against their shells and stay unfilled.
    polygons = shapely.normalize(shapely.simplify(polygon_parts(shapes)[0], size / 4000))
    if not len(polygons):
        return []
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    codes = np.where(np.diff(ring, prepend=-1) != 0, Path.MOVETO, Path.LINETO)
    cuts = np.searchsorted(polygon[ring], np.arange(1, len(polygons)))
    return [Path(*parts) for parts in zip(np.split(points, cuts), np.split(codes, cuts), strict=True)]


def _scale_bar(axes: Axes, crs: Crs, corner: tuple[float, float], size: float, stretch: float) -> None:
    (x, y), side = corner, size / 100
    metres = np.sqrt(hectares(np.array([shapely.box(x, y, x + side, y + side / stretch)]), crs)[0] * 1e4) / side
    if np.isfinite(metres):
        length = round_step(size * metres, 7)
        axes.plot([x, x + length / metres], [y, y], color="black", linewidth=2, solid_capstyle="butt", clip_on=False)
        text = f"{number(length / 1000)} km" if length >= 1000 else f"{number(length)} m"
        axes.annotate(
            f"{text}      ↑ N",
            (x + length / metres, y),
            xytext=(6, 0),
            textcoords="offset points",
            va="center",
            fontsize=9,
        )


def _label(axes: Axes, polygons: np.ndarray, labels: np.ndarray, size: float, stretch: float) -> None:
    halo = [patheffects.withStroke(linewidth=2, foreground="white")]
    for polygon, label in zip(polygons, labels, strict=True):
        centre = polygon.centroid if polygon.contains(polygon.centroid) else polygon.representative_point()
        half_width, half_height = 0.0055 * size * len(label or ""), 0.008 * size / stretch
        room = shapely.box(centre.x - half_width, centre.y - half_height, centre.x + half_width, centre.y + half_height)
        if label and polygon.contains(room):
            axes.text(centre.x, centre.y, plain(label), ha="center", va="center", fontsize=7, path_effects=halo)
