"""What the sheets show: a copy of the stands with their theme's values, and each sheet's extent and texts."""

from dataclasses import dataclass
from datetime import date
from typing import cast

import numpy as np
import shapely

from ...core.commands.declarations.typed import MapOptions
from ...core.forestry.mapping.summary import summarize
from ...core.forestry.sampling.canopy.preview import preview_layer
from ...core.forestry.stock.stored import Result
from ...core.forestry.stock.totals import UNSTATED, total
from ...core.ground.errors import InputError
from ...core.ground.fields import FIELDS, LAND_CLASSES, SHORT_FOOTINGS
from ...core.ground.language import day, number, some, tr
from ...core.ground.limits import ATLAS_SHEETS, refuse_over
from ...core.presenting.headline import KINDS, Headline, Headlines
from ...core.presenting.stock_lines import left_out_line, part_name, status_line
from ...core.shapes.area import as_multipolygons
from ...core.shapes.overlay import metric_crs, valid_shapes
from ...core.tables.arrays import table_of
from ...core.tables.columns import require_column
from ...core.tables.layer import Geometry, Layer
from ...core.tables.texts import read_texts
from ..crs import QgisCrs, crs_from_text

THEME_FIELDS = {"c_tha": "c_tha", "co2e_tha": "co2e_tha", "c_t": "c_t", "change": "dc_tha", "status": "c_status"}


@dataclass
class SheetContent:
    stands: Layer
    sheets: Layer
    crs: QgisCrs
    field: str
    title: str
    total_c_t: float | None
    is_atlas: bool
    # Labels and texts.
    title_block: list[tuple[str, str]]
    paper: str
    # The carbon within the stands, where a raster gave it.
    cells: Layer | None = None

    @property
    def legend_title(self) -> str:
        return tr(FIELDS[self.field].unit or FIELDS[self.field].label)


def content_of(result: Result, options: MapOptions, title_block: list[tuple[str, str]]) -> SheetContent:
    layer = result.layer
    of_change = layer.is_change
    field = THEME_FIELDS[options.theme or ("change" if of_change or layer.is_balance else "c_tha")]
    if field not in layer.table:
        raise InputError(
            tr("{file} has no {field} for this theme. Choose another theme or result.", file=layer.name, field=field)
        )
    crs = cast(QgisCrs, metric_crs(layer, lambda name: QgisCrs(crs_from_text(name))))
    shapes = as_multipolygons(valid_shapes(layer, crs))
    names, sheet = [result.subject], np.zeros(len(layer), dtype=int)
    if options.atlas:
        table, sheet = summarize(result, {"name": read_texts(layer.table[require_column(layer, options.atlas)])})
        names = table.name.fillna(tr("(none)")).tolist()
        refuse_over(ATLAS_SHEETS, len(names), tr("Sheets"), tr("Choose a column with fewer values."))
    # A group with no polygon has nothing to draw.
    groups = {
        i: rows for i in range(len(names)) if not shapely.is_missing(shapes[rows := np.flatnonzero(sheet == i)]).all()
    }
    values = result.texts(field) if field == "c_status" else result[field]
    labels = result.texts("stand") if of_change else result.readings["id"]
    stands = Layer(
        "stands",
        table_of(
            {
                "label": labels,
                field: values,
                "sheet": sheet,
                "c_basis": result.footings(),
                "c_land": result.texts("c_land"),
            }
        ),
        Geometry.of_shapes(shapes, crs, "MultiPolygon"),
    )
    headlines = Headlines(result, as_change=field == "dc_tha")
    tops = [headlines.of(rows) for rows in groups.values()]
    models = [result.texts(name) for name in ("c_model", "g_model")]
    texts = {
        "name": [names[index] for index in groups],
        "figure": [f"{top.carbon} t C · {top.lines[0].rstrip('.')}" for top in tops],
        "totals": [_totals(top) for top in tops],
        "alerts": ["\n".join(top.alerts) for top in tops],
        "details": [_details([column[rows] for column in models], crs) for rows in groups.values()],
    }
    columns = {"sheet": np.array(list(groups))} | {name: np.array(text, dtype=object) for name, text in texts.items()}
    boxes = np.array([shapely.box(*shapely.total_bounds(shapes[rows])) for rows in groups.values()])
    sheets = Layer("sheets", table_of(columns), Geometry.of_shapes(boxes, crs, "Polygon"))
    title = options.title or (tr("Status of the estimate") if field == "c_status" else headlines.of().title)
    paper = options.paper or "A4"
    return SheetContent(
        stands,
        sheets,
        crs,
        field,
        title,
        total(result["c_t"]),
        bool(options.atlas),
        title_block,
        paper,
        preview_layer(result) if not options.theme and not options.atlas else None,
    )


def _totals(top: Headline) -> str:
    figures = top.figures
    area, mean = number(figures["area_ha"], 2), number(figures["mean_c_tha"], 1)
    lines = [f"{top.title}: {top.carbon} t C", f"{top.co2e} t CO₂eq · {area} ha · {mean} t C/ha", *top.lines]
    if top.title == tr(KINDS["balance"]):
        return "\n".join([lines[0], f"{top.co2e} t CO₂eq", *top.lines, status_line(figures)])
    for parts, names in ((figures["by_basis"], SHORT_FOOTINGS), (figures["by_land"], LAND_CLASSES)):
        shown = [
            f"{part_name(name, names).lower()} {number(part['c_t'], 0)}" for name, part in parts.items() if part["c_t"]
        ]
        lines += [f"t C: {'; '.join(shown)}."] if shown and set(parts) != {UNSTATED} else []
    return "\n".join([*lines, left_out_line(figures)])


def _details(model_columns: list[np.ndarray], crs: QgisCrs) -> str:
    models = {name for column in model_columns for text in column if text for name in text.split("+")}
    lines = [tr("Models: {ids}.", ids=some(sorted(models), 6) or "-")]
    system = f"{crs.name} ({crs.native.authid()})" if crs.native.authid() else crs.name
    lines += [
        tr("CRS: {name}", name=system) + " · " + tr("Datum: {name}", name=crs.datum),
        f"Stand Carbon, {tr('issued on {day}', day=day(date.today()))}",
    ]
    return "\n".join(lines)
