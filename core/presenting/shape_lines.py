"""How a table was read, in a sentence."""

from collections.abc import Mapping

from ..forestry.inventory.shape.shape import Shape
from ..ground.language import N_, number, some, tr
from ..tables.layer import Record

_BASES = {"tree": N_("tree"), "plot": N_("plot"), "hectare": N_("hectare"), "stand": N_("stand")}


def shape_lines(file: str, shape: Shape) -> list[str]:
    lines = [f"{file}: {shape_sentence(shape)}."]
    return [*lines, tr("Not used: {columns}.", columns=some(list(shape.unused), 40))] if shape.unused else lines


def shape_sentence(shape: Shape) -> str:
    row = _row(shape)
    if shape.visits > 1 and shape.latest_only:
        row = tr("{row} at its latest of {count} visits", row=row, count=shape.visits)
    elif shape.visits > 1:
        row = tr("{row} at one of {count} visits", row=row, count=shape.visits)
    clauses = [tr("a row is {row}", row=row)]
    if shape.key:
        clauses.append(tr("it is known by {columns}", columns=" + ".join(shape.key)))
    if shape.mixed_stands:
        clauses.append(tr("stands with a row for each species: {count}", count=shape.mixed_stands))
    for basis in dict.fromkeys(shape.per.values()):
        names = [name for name in shape.per if shape.per[name] == basis]
        words = {"names": names, "basis": tr(_BASES[basis])}
        clauses.append(
            tr("{names} is per {basis}", **words) if len(names) == 1 else tr("{names} are per {basis}", **words)
        )
    return "; ".join(clauses)


def _row(shape: Shape) -> str:
    if shape.rows == "stands":
        return tr("a stand")
    if not shape.of_trees:
        return _plot(shape)
    tree = tr("a tree") if shape.rows == "trees" else tr("a diameter class")
    return tr("{tree} in {plot}", tree=tree, plot=_plot(shape)) if shape.plot_areas or shape.weight else tree


def _plot(shape: Shape) -> str:
    if shape.weight == "baf":
        return tr("a Bitterlich point")
    if shape.weight == "expansion":
        return tr("a plot that gives each row's trees per hectare")
    if shape.weight == "census":
        return tr("a census of its whole stand")
    if not shape.plot_areas:
        return tr("a plot")
    area = " – ".join(dict.fromkeys(number(round(each, 1)) for each in shape.plot_areas))
    return tr("a concentric plot of {area} m²", area=area) if shape.weight else tr("a plot of {area} m²", area=area)


def recorded_shapes(shapes: Mapping[str, Shape]) -> list[Record]:
    """For the run record."""
    return [
        {
            "table": file,
            "rows": shape.rows,
            "per": dict(shape.per),
            "sentence": shape_sentence(shape),
            "unused": list(shape.unused),
        }
        for file, shape in shapes.items()
    ]
