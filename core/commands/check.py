"""The `check` command: what was recognised, and what is wrong."""

from typing import Any

import numpy as np
import shapely

from ..forestry.inventory.stands import Stands, read_stands
from ..forestry.stock.evaluate import Stock, evaluate
from ..forestry.stock.result import result_columns
from ..forestry.stock.totals import totals
from ..ground.codes import INFO, STATUS_NAMES, meaning, severity
from ..ground.language import number, tr
from ..ground.notes import Notes
from ..ground.variables import VARIABLES
from ..presenting.document import Block, Bullets, Heading, Table, Text, to_html, to_lines
from ..presenting.stock_lines import problem_lines, status_line
from ..shapes.area import as_multipolygons, hectares
from ..shapes.overlay import Pieces, covered, intersections, valid_shapes
from ..tables.arrays import table_of
from ..tables.layer import Geometry, Layer
from .job import Job, Outcome
from .steps.models import load_catalogue


def run(job: Job) -> Outcome:
    catalogue = load_catalogue(job)
    stands = read_stands(job, catalogue)
    inventory, layer = stands.inventory, stands.layer
    if inventory.age_doubt:
        # A check reports what an estimate would refuse.
        job.warn(inventory.age_doubt)
        inventory.readings.reject("age", "wrong_unit", inventory.readings["age"] > 0, "age: years or months?")
        inventory.age_doubt = None
    stock = evaluate(inventory, catalogue, job["pools"], job["zone"])
    area = inventory.readings["area"]
    problems: list[Any] = [
        (row, note.code, note.detail if isinstance(note.detail, str) else note.detail[place], area[row], None)
        for note in stock.notes.items
        if severity(note.code) > INFO
        for place, row in enumerate(note.rows)
    ]
    shapes, twice = valid_shapes(layer) if layer.geometry else None, None
    if shapes is not None:
        overlaps = intersections(shapes, None, job.stage(0.55, 0.7))
        sizes, twice = _measure(overlaps, shapes, area, layer)
        others = [inventory.label(row) for row in overlaps.right]
        problems += zip(overlaps.left, ["overlap"] * len(sizes), others, sizes, overlaps.shapes, strict=True)
        stock.notes.add("overlap", np.union1d(overlaps.left, overlaps.right))
    figures = totals(result_columns(stock, area)) | {"problems": len(problems), "overlap_ha": twice}
    blocks = _summary(stands, stock, figures)
    page = [*blocks, Heading(tr("Warnings in the log")), Bullets(job.warnings)] if job.warnings else blocks
    outputs = {
        "output": _problem_layer(stands, problems, shapes),
        "report": to_html(tr("Data check"), page, layer.name) if job["report"] else None,
    }
    return Outcome(outputs, figures, to_lines(blocks), some_failed=bool(figures["stands_failed"]))


def _measure(overlaps: Pieces, shapes: np.ndarray, area: np.ndarray, layer: Layer) -> tuple[np.ndarray, float]:
    """The hectares of each overlap, and the total counted in excess: ground under three stands counts twice."""
    excess, crs = covered(overlaps.shapes, overlaps.right, len(shapes)), layer.geometry and layer.geometry.crs
    if crs:
        return hectares(overlaps.shapes, crs), float(np.nansum(hectares(excess, crs)))
    scale = area / shapely.area(shapes)
    return shapely.area(overlaps.shapes) * scale[overlaps.right], float(np.nansum(shapely.area(excess) * scale))


def _problem_layer(stands: Stands, problems: list[Any], shapes: np.ndarray | None) -> Layer:
    problems = sorted(problems, key=lambda problem: (problem[0], -severity(problem[1])))
    rows, codes, details, sizes, own = (np.fromiter((p[i] for p in problems), dtype=object) for i in range(5))
    columns = {
        "stand": np.array([stands.inventory.label(row) for row in rows], dtype=object),
        "row": rows.astype(int) + 1,
        "severity": np.array([STATUS_NAMES[severity(code)] for code in codes], dtype=object),
        "code": codes,
        "detail": details,
        "message": np.array([meaning(code) for code in codes], dtype=object),
        "area_ha": sizes.astype(float),
    }
    result = Layer("problems", table_of(columns))
    if shapes is not None and stands.layer.geometry:
        outlines = as_multipolygons(np.where(shapely.is_missing(own), shapes[rows.astype(int)], own))
        result.geometry = Geometry.of_shapes(outlines, stands.layer.geometry.crs, "MultiPolygon")
    return result


def _summary(stands: Stands, stock: Stock, figures: dict[str, Any]) -> list[Block]:
    readings = stands.inventory.readings
    columns = []
    for name, column in readings.columns.items():
        values = readings[name]
        known = values[~np.isnan(values)] if values.dtype != object else [v for v in values if v is not None]
        ranged = VARIABLES[name].kind == "number" and len(known)
        span = f"{number(float(min(known)))} – {number(float(max(known)))}" if ranged else ""
        columns.append([name, VARIABLES[name].caption, column.name, len(known), span])
    used = {column.kept_as or column.name for column in readings.columns.values()}
    unused = [name for name in stands.layer.table.columns if name not in used]
    models: dict[str, int] = {}
    for each in stock.applied:
        models[each.equations.model.id] = models.get(each.equations.model.id, 0) + len(each.rows)
    blocks: list[Block] = [
        Heading(tr("Columns recognised")),
        Table([tr("Variable"), tr("Meaning"), tr("Column"), tr("Filled"), tr("Range")], columns, code_columns=(0,)),
        Text(tr("Not used: {columns}.", columns=unused or "-"), "note"),
        Heading(tr("Problems")),
        Bullets(_problems(stock.notes, stands)),
    ]
    if figures["overlap_ha"] is not None:
        blocks.append(Text(tr("Counted twice in overlaps: {area} ha.", area=number(figures["overlap_ha"], 3))))
    blocks.append(Heading(tr("What an estimate would give")))
    blocks += [Table([tr("Model"), tr("Stands")], list(models.items()), code_columns=(0,))] if models else []
    return [*blocks, Text(status_line(figures))]


def _problems(notes: Notes, stands: Stands) -> list[str]:
    return problem_lines(notes, stands.inventory.label) or [tr("None found.")]
