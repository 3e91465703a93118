"""The sections of a report on stands that were mapped from a raster."""

from ...forestry.sampling.canopy.preview import preview_layer
from ...forestry.stock.stored import Result
from ...ground.language import N_, tr
from ...tables.layer import Record
from .. import charts
from ..calibration_lines import agreement_lines, cover_line, fit_lines, forms_table
from ..document import Block, Bullets, Heading, Picture, Text
from ..map_picture import drawn_map, in_classes


def carbon_map(result: Result) -> list[Block]:
    if (cells := preview_layer(result)) is None or cells.geometry is None:
        return []
    values = cells.table["c_tha"].to_numpy()
    colouring = in_classes(values, (cells.table["c_land"].to_numpy() == "other") & (values == 0))
    colouring = colouring._replace(dotted_label=N_("Outside the plots' range"), outlines=result.layer.geometry)
    picture = drawn_map(
        cells.geometry, colouring, result.readings["id"], "t C/ha", cells.table["outside"].to_numpy() > 0
    )
    return [Picture(picture, tr("Carbon within the stands. The GeoTIFF has every cell."))] if picture else []


def fit_section(record: Record, pictures: bool) -> list[Block]:
    if not (fit := record.get("calibration")):
        return []
    chart = [Picture(charts.left_out_chart(fit["observed"], fit["left_out"]), "")] if pictures else []
    return [
        Heading(tr("The raster and the plots")),
        Bullets([*fit_lines(fit), cover_line(fit), *agreement_lines(fit)]),
        *chart,
        Heading(tr("Forms that were tried"), 3),
        forms_table(fit),
        Text(
            tr("A larger form is taken only if it cuts the squared error by a tenth, and does not widen the estate's."),
            "note",
        ),
    ]
