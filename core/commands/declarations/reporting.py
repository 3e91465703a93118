"""The commands that present a result."""

from ...ground.fields import TITLE_BLOCK
from ...ground.language import N_
from . import shared
from .option import Command, Option
from .typed import ExplainOptions, MapOptions, RasterOptions, ReportOptions, SummarizeOptions

GROUP = N_("Maps and reports")

# fmt: off
_TITLE_BLOCK = Option("title_block", "pairs", N_("Title block"),
                      N_("Such as engineer=NAME. Each is remembered for later reports and maps; a - clears it."),
                      choices=tuple(TITLE_BLOCK), advanced=True)
SUMMARIZE = Command(
    "summarize", N_("Summarize by column or zone"),
    N_("Totals by any columns, with area-weighted means and the hectares left out; or by a second polygon layer, "
       "splitting stands by area."),
    GROUP, "summarize", SummarizeOptions,
    (shared.RESULT,
     Option("by", "columns", N_("Group by"), N_("Columns of the result. age_class groups by age.")),
     Option("age_class", "number", N_("Age classes of (years)"), N_("Groups by age in classes this wide."),
            limits=(0.1, 100)),
     Option("zones", "layer", N_("Zones"), N_("Polygons, such as municipalities or watersheds.")),
     Option("zone_name", "text", N_("Column that names the zones"), N_("Zones with one name are added together.")),
     *shared.READING, shared.CSV_STYLE, shared.LANGUAGE, shared.layer_output(N_("Summary"))),
    shared.TOTALS | shared.CHANGE_FIGURES,
)

REPORT = Command(
    "report", N_("Carbon report"),
    N_("One file for an auditor: totals, map, charts, every doubtful stand, the methods, and one stand worked step by "
       "step. Uncertainty is included where the result has it."),
    GROUP, "report", ReportOptions,
    (shared.RESULT,
     Option("title", "text", N_("Title"), N_("Shown at the top.")),
     Option("by", "columns", N_("More summary tables, by"), N_("Species, age, farm and model are always there.")),
     Option("comparison", "layer", N_("Model comparison"), N_("A result of compare, to add its section.")),
     Option("projection", "layer", N_("Projection"), N_("A result of project, to add its section.")),
     Option("change", "layer", N_("Stock change"), N_("A result of change, to add its section.")),
     _TITLE_BLOCK, *shared.READING, shared.LANGUAGE,
     Option("output", "out_file", N_("Report"), N_("An HTML page, a PDF, or an xlsx workbook."), required=True,
            choices=("html", "xlsx", "pdf")),
     Option("pdf", "out_file", N_("Report as PDF"), N_("The same report, ready to print."), choices=("pdf",))),
    shared.TOTALS,
)
EXPLAIN = Command(
    "explain", N_("Explain a stand"),
    N_("Shows one stand's steps, from each cell of the file to t CO₂eq, or what it lacks."),
    GROUP, "explain", ExplainOptions,
    (shared.RESULT,
     Option("stand", "text", N_("Stand"), N_("Its id, as farm/id if several farms have it, or its row, as #3."),
            required=True, positional="STAND"),
     shared.LAYER, shared.LANGUAGE,
     Option("output", "out_file", N_("Explanation"), N_("An HTML page."), choices=("html",))),
)

# These two need QGIS itself, so their work is in the plugin.
MAP = Command(
    "map", N_("Map sheet"),
    N_("Makes a print layout with legend, scale, grid and totals, exports it, and leaves it in the project for "
       "editing. An atlas gives one sheet for each farm, with the same classes on all."),
    GROUP, "", MapOptions,
    (shared.RESULT,
     Option("theme", "choice", N_("Theme"),
            N_("c_tha and co2e_tha are per hectare, c_t is the stand's total. auto takes change for a change layer, "
               "else c_tha."), choices=("auto", "c_tha", "co2e_tha", "c_t", "change", "status")),
     Option("title", "text", N_("Title"), N_("Shown at the top.")),
     Option("paper", "choice", N_("Paper"), N_("It is turned to suit the estate."),
            choices=("A4", "A3", "A2", "A1", "A0")),
     Option("atlas", "column", N_("One sheet for each"), N_("A column, such as the farm.")),
     Option("logo", "file", N_("Logo"), N_("An image for the corner of the sheet."), choices=("png", "jpg", "svg")),
     Option("template", "file", N_("Your layout template"),
            N_("Its items are filled by their ids: map, legend, scalebar, title, subtitle, totals, details, alerts, "
               "title_block, logo, locator."), choices=("qpt",), advanced=True),
     Option("dpi", "integer", N_("Resolution (dpi)"), N_("For PNG."), 200, limits=(50, 600), advanced=True),
     _TITLE_BLOCK, shared.FIELD, shared.LANGUAGE,
     Option("output", "out_file", N_("Map sheet"), N_("A PDF or PNG file."), required=True, choices=("pdf", "png"))),
    {"sheets": N_("Sheets"), "total_c_t": shared.TOTALS["total_c_t"]},
)

RASTER = Command(
    "raster", N_("Carbon raster"),
    N_("Writes t C/ha as a compressed GeoTIFF. Edge cells are weighted by cover, so the cells times their area add up "
       "to the stands' total."),
    GROUP, "raster", RasterOptions,
    (shared.RESULT,
     Option("cell_size", "number", N_("Cell size (m)"), N_("Default: a round size for about 2,000 cells across."),
            limits=(0.1, 100_000)),
     shared.LANGUAGE,
     Option("output", "out_file", N_("Carbon raster"), N_("A GeoTIFF."), required=True, choices=("tif", "tiff"))),
    {"total_c_t": shared.TOTALS["total_c_t"], "raster_c_t": N_("Carbon in the raster (t C)"),
     "area_left_out_ha": shared.TOTALS["area_left_out_ha"]},
)
# fmt: on
