"""The `summarize` command."""

from pathlib import Path

import numpy as np
import shapely

from ..files.read import open_input
from ..forestry.mapping.summary import age_classes, summarize
from ..forestry.stock.stored import DESCRIBING, Result, read_result
from ..forestry.stock.totals import totals
from ..ground.errors import InputError
from ..ground.language import tr
from ..ground.text import squash
from ..presenting.document import to_lines
from ..presenting.stock_lines import totals_lines
from ..presenting.summary_table import summary_table
from ..shapes.area import as_multipolygons
from ..shapes.overlay import covered, crs_for_overlay, intersections, valid_shapes
from ..tables.arrays import pick
from ..tables.columns import find_column, no_such_column, require_column
from ..tables.headers import recognise
from ..tables.layer import Geometry, Layer
from ..tables.texts import read_texts
from .job import Job, Outcome

_AGE_CLASS = ("ageclass", "classedeidade", "classeidade")
_SHOWN_ROWS = 50


def run(job: Job) -> Outcome:
    result = read_result(job, variables=DESCRIBING, series=any("year" in name for name in job["by"]))
    names = split_names(job["by"], result.layer)
    names += ["age_class"] if job["age_class"] and not any(squash(name) in _AGE_CLASS for name in names) else []
    if job["zones"] is None and len(names) == 1 and Path(names[0]).suffix and Path(names[0]).is_file():
        job.options["zones"], names = names[0], []
    if job["zones"] is None:
        groups = {name: labels_for(job, result, name) for name in names}
        layer = Layer("summary", summarize(result, groups)[0])
    else:
        layer = _by_zones(job, result, open_input(job, "zones"), names)
    titles = list(layer.table.columns[: list(layer.table.columns).index("stands")])
    lines = to_lines([summary_table(layer.table[:_SHOWN_ROWS], titles)])
    if result.layer.is_series:
        # A total would count each stand once for every year.
        return Outcome({"output": layer}, summary=lines)
    figures = totals(result.for_totals())
    return Outcome({"output": layer}, figures, [*lines, *totals_lines(figures)])


def split_names(names: list[str], layer: Layer) -> list[str]:
    """Each name is one column, or several with commas or semicolons between."""
    parts = ([name] if find_column(layer, name) else name.replace(";", ",").split(",") for name in names)
    return list(dict.fromkeys(part.strip() for group in parts for part in group))


def labels_for(job: Job, result: Result, name: str, *others: Layer) -> np.ndarray:
    """A column's values; or a variable's, whatever its column is called; or age classes."""
    if column := find_column(result.layer, name):
        return read_texts(result.layer.table[column])
    if squash(name) in _AGE_CLASS:
        ages = result.ages()
        if np.isnan(ages).all():
            raise InputError(
                tr("{file} has no ages in a known unit. Give --field age=COLUMN or --age-unit.", file=result.layer.name)
            )
        return age_classes(ages, job["age_class"])
    for match in recognise(name):
        if match.variable in result.readings.columns:
            return read_texts(result.layer.table[result.readings.columns[match.variable].name])
    raise no_such_column(name, result.layer, *others)


def _by_zones(job: Job, result: Result, zones: Layer, names: list[str]) -> Layer:
    """Each stand is split by its polygon's area. What lies in no zone gets a row with an empty zone."""
    stands, outlines = valid_shapes(result.layer), valid_shapes(zones, crs_for_overlay(result.layer, zones))
    rows, zone, pieces = intersections(stands, outlines, job.stage(0.1, 0.6))
    share = shapely.area(pieces) / shapely.area(stands[rows])
    rest = 1 - np.bincount(rows, share, len(stands))
    if (rest < -1e-4).any():
        job.warn(tr("Zones overlap, so some carbon is in several rows and they add up to more than the total."))
        rest = np.where(rest < 0, 1 - shapely.area(covered(pieces, rows, len(stands))) / shapely.area(stands), rest)
    outside = np.flatnonzero(rest > 1e-9)
    rows, zone, share = (
        np.append(rows, outside),
        np.append(zone, np.full(len(outside), -1)),
        np.append(share, rest[outside]),
    )
    # A name that both layers have is the stands' column, unless it is given as the zones' own.
    own = {
        name: column for name in names if (column := find_column(zones, name)) and not find_column(result.layer, name)
    }
    if job["zone_name"]:
        own["zone" if job["zone_name"] in names else job["zone_name"]] = require_column(zones, job["zone_name"])
    groups = {name: pick(read_texts(zones.table[column]), zone) for name, column in own.items()}
    if not own:
        groups["zone"] = pick(np.array([str(row + 1) for row in range(len(zones))], dtype=object), zone)
        texts = [name for name in zones.table.columns if any(isinstance(cell, str) for cell in zones.table[name][:20])]
        groups |= {
            name: pick(read_texts(zones.table[name]), zone) for name in texts[:1] if name not in (*names, "zone")
        }
    groups |= {name: labels_for(job, result, name, zones)[rows] for name in names if name not in own}
    table, group = summarize(result, groups, rows, share)
    members = np.unique(np.array([group, zone])[:, zone >= 0], axis=1)
    shapes = as_multipolygons(covered(outlines[members[1]], members[0], len(table)))
    crs = result.layer.geometry.crs if result.layer.geometry else None
    return Layer("summary", table, Geometry.of_shapes(shapes, crs, "MultiPolygon"))
