"""What the sheets show: a copy of the stands with their theme's values, and each sheet's extent and texts."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import shapely

from ...core.commands.declarations.typed import MapOptions
from ...core.forestry.mapping.summary import summarize
from ...core.forestry.stock.stored import Result
from ...core.forestry.stock.totals import total, totals
from ...core.ground.errors import InputError
from ...core.ground.fields import FIELDS, FOOTINGS, LAND_CLASSES, POOLS
from ...core.ground.language import day, number, some, tr
from ...core.ground.limits import ATLAS_SHEETS, refuse_over
from ...core.presenting.model_pages import recorded_bias_warnings
from ...core.presenting.stock_lines import date_line, part_name
from ...core.shapes.area import as_multipolygons
from ...core.shapes.overlay import valid_shapes
from ...core.tables.arrays import table_of
from ...core.tables.columns import require_column
from ...core.tables.layer import Geometry, Layer
from ...core.tables.texts import read_texts
from ..crs import QgisCrs, metric_crs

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

    @property
    def legend_title(self) -> str:
        return tr(FIELDS[self.field].unit or FIELDS[self.field].label)


def content_of(result: Result, options: MapOptions) -> SheetContent:
    layer = result.layer
    of_change = "c_part" in layer.table
    field = THEME_FIELDS[options.theme or ("change" if of_change else "c_tha")]
    if field not in layer.table:
        raise InputError(
            tr("{file} has no {field} for this theme. Choose another theme or result.", file=layer.name, field=field)
        )
    crs = metric_crs(layer)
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
    as_change = field == "dc_tha" or of_change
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
    # Read once, not once for each sheet.
    amounts = result.for_totals() | ({"c_t": result["dc_t"], "co2e_t": result["dco2e_t"]} if as_change else {})
    models = [result.texts(name) for name in ("c_model", "g_model")]
    texts = {
        "name": [names[index] for index in groups],
        "totals": [_totals(amounts, rows, as_change) for rows in groups.values()],
        "details": [_details(result, [column[rows] for column in models], crs) for rows in groups.values()],
    }
    columns = {"sheet": np.array(list(groups))} | {name: np.array(text, dtype=object) for name, text in texts.items()}
    boxes = np.array([shapely.box(*shapely.total_bounds(shapes[rows])) for rows in groups.values()])
    sheets = Layer("sheets", table_of(columns), Geometry.of_shapes(boxes, crs, "Polygon"))
    title = options.title or (tr("Status of the estimate") if field == "c_status" else tr(FIELDS[field].label))
    return SheetContent(stands, sheets, crs, field, title, total(result["c_t"]), bool(options.atlas))


def _totals(columns: dict[str, np.ndarray], rows: np.ndarray, of_change: bool) -> str:
    figures = totals({name: column[rows] for name, column in columns.items()})
    lines = [
        (tr("Carbon change") if of_change else tr("Carbon"), f"{number(figures['total_c_t'], 2)} t C"),
        ("CO₂eq", f"{number(figures['total_co2e_t'], 2)} t"),
        (tr("Mean"), f"{number(figures['mean_c_tha'], 2)} t C/ha"),
        (tr("Area"), f"{number(figures['area_ha'], 2)} ha"),
        (tr("Stands counted"), number(figures["stands"] - figures["stands_left_out"])),
        (tr("Left out"), f"{number(figures['stands_left_out'])} ({number(figures['area_left_out_ha'], 2)} ha)"),
    ]
    for parts, names in ((figures["by_basis"], FOOTINGS), (figures["by_land"], LAND_CLASSES)):
        lines += [
            (part_name(name, names), f"{number(part['c_t'], 0)} t C") for name, part in parts.items() if part["c_t"]
        ]
    return "\n".join([*(f"{label}: {value}" for label, value in lines), date_line(figures)])


def _details(result: Result, model_columns: list[np.ndarray], crs: QgisCrs) -> str:
    models = {name for column in model_columns for text in column if text for name in text.split("+")}
    pools = result.record.get("pools")
    lines = [tr("Models: {ids}.", ids=some(sorted(models), 6) or "-")]
    lines += [tr("Pools: living trees, {pools}.", pools=tr(POOLS[pools]))] if pools else []
    lines += [tr("These figures are a projection, not a measurement.")] if "g_model" in result.layer.table else []
    if recorded_bias_warnings(result.record):
        lines.append(tr("The growth model gave half the measured growth on another estate."))
    system = f"{crs.name} ({crs.native.authid()})" if crs.native.authid() else crs.name
    lines += [
        tr("CRS: {name}", name=system),
        tr("Datum: {name}", name=crs.datum),
        f"{day(date.today())} · Stand Carbon",
    ]
    return "\n".join(lines)
