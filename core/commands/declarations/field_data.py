"""The commands that start from field measurements."""

from dataclasses import replace

from ...forestry.catalogue.schema import UNITS
from ...ground.language import N_
from . import shared
from .option import Command, Option
from .typed import CalibrateOptions, FitOptions, PlotsOptions

GROUP = N_("Field data")

# fmt: off
PLOTS = Command(
    "plots", N_("Plots to stands"),
    N_("Takes a tree list, or a table of plot summaries, to carbon per plot and per stand, with the sampling error. "
       "Gaps and dead trees are not stock, an empty plot counts as zero, and missing heights come from a fit."),
    GROUP, "plots", PlotsOptions,
    (Option("input", "layer", N_("Tree list or plot summaries"), N_("One row for each stem, diameter class or plot."),
            required=True, positional="TREES"),
     Option("stands", "layer", N_("Stands"), N_("Plots go to these stands by id, else by location.")),
     shared.MODEL, shared.SPECIES, shared.POOL,
     Option("plot_area", "number", N_("Plot area (m²)"), N_("Where the sheet has no column for it."),
            limits=(5, 50_000)),
     Option("baf", "number", N_("Or Bitterlich factor (m²/ha)"), N_("The basal area of each counted tree."),
            limits=(0.1, 20)),
     Option("min_dap", "number", N_("Minimum diameter (cm)"), N_("Thinner stems are left out."), limits=(0, 100)),
     Option("code", "pairs", N_("Condition codes, as code=meaning"),
            N_("Such as 5=dead. The meanings are live, dominant, broken, dead and gap.")),
     Option("sampling", "choice", N_("Sampling error"),
            N_("ar-tool14 (the default) is at 90 %. forester is at 95 %, with the finite-population term."),
            choices=("ar-tool14", "forester")),
     Option("visits", "text", N_("Change between the visits"),
            N_("For permanent plots: last, or two visits such as 1,2 or 2024,2025. The stock is then the second's.")),
     Option("earlier", "layer", N_("Or since the earlier sheet"), N_("The same plots at an earlier visit.")),
     *shared.CHOOSING, *shared.READING, *shared.SHAPING, *shared.SIMULATING,
     shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT,
     shared.layer_output(N_("Plots")),
     Option("stands_output", "out_layer", N_("Stands with carbon"), N_("A normal result, for the other tools.")),
     Option("summary", "out_layer", N_("Table of sampling errors"), N_("By stand, stratum and estate."))),
    {**shared.TOTALS, **shared.INTERVAL, "sampling_error_pct": N_("Sampling error (%)"),
     "conservative_c_t": N_("Conservative figure (t C)"), "change_c_t": shared.CHANGE_FIGURES["change_c_t"],
     "change_c_tha": N_("Carbon change (t C/ha)"), **shared.CHANGE_ERROR},
)

CALIBRATE = Command(
    "calibrate", N_("Calibrate a canopy raster"),
    N_("Fits the plots' carbon to a lidar or drone height raster. It gives a carbon map, each stand's mean with its "
       "standard error, and the estate's mean and error beside those of the plots alone."),
    GROUP, "calibrate", CalibrateOptions,
    (Option("input", "layer", N_("Plots"), N_("A result of plots that has their places, or any points or polygons."),
            required=True, positional="PLOTS"),
     Option("raster", "raster", N_("Canopy raster"), N_("Of heights above the ground, or of metrics."), required=True),
     Option("stands", "layer", N_("Stands"), N_("Their polygons. A stratum or species column gives the strata."),
            required=True),
     Option("response", "column", N_("Column of t C/ha"),
            N_("Default: c_tha, as in a result of plots, else the one whose header says t C/ha.")),
     Option("plot_area", "number", N_("Plot area (m²)"), N_("For points, where there is no column for it."),
            limits=(5, 50_000)),
     Option("raster_date", "text", N_("Date of the raster"), N_("The day of the flight, to check the plots' against.")),
     Option("band", "names", N_("Bands"), N_("By number or name, with the canopy height first. Default: all."),
            advanced=True),
     Option("predictor", "names", N_("Predictors"),
            N_("Such as mean,cover or b2_mean. Default: chosen by cross-validation."), advanced=True),
     Option("raster_crs", "text", N_("CRS of the raster"), N_("Such as EPSG:31982, where the file has none."),
            advanced=True),
     Option("confidence", "number", N_("Confidence level (%)"), N_("Default: 90."), limits=(50, 99.9), advanced=True),
     shared.FIELD, shared.COLUMN_UNITS, shared.DECIMAL, shared.SHEET, shared.LAYER, shared.CSV_STYLE, shared.LANGUAGE,
     shared.STRICT, shared.layer_output(N_("Stands with carbon")),
     Option("map", "out_file", N_("Carbon map"), N_("A GeoTIFF of t C/ha. Band 2 is 1 outside the plots' range."),
            choices=("tif", "tiff")),
     Option("summary", "out_layer", N_("Table of sampling errors"), N_("By stand, and for the estate with and without "
                                                                       "the raster.")),
     Option("plots_output", "out_layer", N_("Plots with their predictors"), N_("With each one's fitted and left-out "
                                                                               "figure."))),
    {**shared.TOTALS, "assisted_c_tha": N_("Mean with the raster (t C/ha)"), "std_error_c_tha": N_("Its standard "
                                                                                                   "error (t C/ha)"),
     "assisted_c_t": N_("Total with the raster (t C)"), "sampling_error_pct": N_("Sampling error (%)"),
     "conservative_c_t": N_("Conservative figure (t C)"), "map_c_t": N_("Carbon in the raster (t C)"),
     "outside_pct": N_("Area outside the plots' range (%)"), "not_covered_pct": N_("Area with no data (%)")},
)

FIT = Command(
    "fit", N_("Fit a model"),
    N_("Fits your own measurements and writes a model file for the other tools. clutter: growth, from permanent plots. "
       "site: a guide curve. tree: volume, biomass or carbon of felled trees. factor: BEF or root ratio. "
       "curve: stock over age, from remeasured plots or one inventory of many ages."),
    GROUP, "fit", FitOptions,
    (Option("kind", "choice", N_("What to fit"), N_("The kind of model."), required=True, positional="KIND",
            choices=("clutter", "site", "tree", "factor", "curve")),
     Option("input", "layer", N_("Measurements"), N_("One row for each plot measurement, or for each felled tree."),
            required=True, positional="DATA"),
     Option("response", "text", N_("Column to predict"), N_("Default: the volume, or the BEF or root ratio.")),
     Option("unit", "choice", N_("Its unit"), N_("auto reads it from the column's name."),
            choices=("auto", *UNITS, "bef", "root_ratio")),
     Option("covers", "choice", N_("What it covers"), N_("For biomass and carbon. auto reads it from the name."),
            choices=("auto", "stem", "above", "total")),
     Option("species", "text", N_("Species"), N_("The model is then chosen automatically for this species.")),
     Option("form", "text", N_("Form to write"),
            N_("A form's name, or best. Default: schumacher-hall for trees, schumacher for site, best for factors.")),
     Option("base_age", "text", N_("Base age of the site index"),
            N_("In years, or as 64 months. Default: that of the site column, else the oldest whole year.")),
     Option("bias_correction", "flag", N_("Correct the bias of log fits"), N_("Multiplies them by exp(s²/2).")),
     Option("fraction", "pairs", N_("Carbon fractions, as mass column=fraction"),
            N_("Such as stem=0.43; leaves=0.48. The model takes their mean, weighted by dry mass."), advanced=True),
     Option("id", "text", N_("Model id"), N_("Default: the name of the model file."), advanced=True),
     replace(shared.SET, help=N_("Factors to write into the model, such as density=0.5.")),
     *shared.READING, *shared.SHAPING, shared.LANGUAGE,
     Option("output", "out_file", N_("Model file"), N_("A TOML model."), choices=("toml",), required=True),
     replace(shared.page_output(N_("Fit page")), help=N_("An HTML page. Default: beside the model file."))),
    {"r2": "R²", "syx_pct": "Syx %"},
)
# fmt: on
