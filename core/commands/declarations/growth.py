"""The commands about stock over time."""

from ...ground import fields
from ...ground.language import N_
from ...ground.limits import PROJECTION_YEARS
from . import shared
from .option import Command, Option
from .typed import BalanceOptions, ChangeOptions, ProjectOptions

GROUP = N_("Growth")
_YEARS = (0, PROJECTION_YEARS)

# fmt: off
PROJECT = Command(
    "project", N_("Project growth"),
    N_("Carries each stand's own estimate along a growth curve to an age, a number of years on, or a common date: give "
       "one of the three. It needs the stand's age and what an estimate needs. With a harvest age, stands "
       "are cut and regrown, and the long-term average is given."),
    GROUP, "project", ProjectOptions,
    (shared.STANDS,
     Option("to_age", "number", N_("To the age of (years)"), N_("Every stand is taken to this age."), limits=_YEARS),
     Option("years", "number", N_("Or this many years on"), N_("Counted from each stand's own measurement."),
            limits=_YEARS),
     Option("to_date", "text", N_("Or to the date"),
            N_("Such as 31/12/2030, or today. It needs each stand's measurement date.")),
     Option("growth_model", "model", N_("Growth model"),
            N_("auto takes your own, then the built-in curve of the species."),
            choices=("growth",)),
     Option("start", "choice", N_("Start from"),
            N_("measured is the stand's estimate; model is the growth model's own figure. auto is measured, except for "
               "a growth model that you name or load and that is no curve."), choices=("auto", "measured", "model")),
     Option("harvest_age", "text", N_("Harvest age (years): number or column"),
            N_("Stands are cut at this age and regrow on the same curve. Harvested wood is not counted.")),
     Option("site_age", "text", N_("Base age of the site column"),
            N_("In years, or as 72 months. The site index is converted to the model's base age."), advanced=True),
     Option("site_model", "model", N_("Site curve"), N_("A fitted guide curve, in place of the growth model's."),
            choices=("site",), advanced=True),
     Option("yield_table", "table", N_("Your yield table"),
            N_("Columns for age, volume in m³/ha and, if it varies by site, the site index."), advanced=True),
     *shared.ESTIMATING, *shared.SIMULATING, shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT,
     shared.layer_output(N_("Projection")),
     Option("series", "out_layer", N_("Series by stand and year"), N_("A layer for QGIS's Temporal Controller.")),
     Option("yearly", "out_layer", N_("Estate totals by year"), N_("A table with one row for each year.")),
     Option("chart", "out_file", N_("Chart"), N_("The estate's stock and increments."), choices=("png",))),
    {**shared.TOTALS, **shared.INTERVAL, **shared.CHANGE_FIGURES,
     "long_term_average_c_t": N_("Long-term average (t C)")},
)

CHANGE = Command(
    "change", N_("Stock change between two dates"),
    N_("The stock difference per stand and per year (IPCC equation 2.5). Area that was added, removed, not estimated "
       "or estimated by another method is shown apart, so the parts add up to the total change."),
    GROUP, "change", ChangeOptions,
    (Option("before", "layer", N_("Earlier result"), N_("A result of Stand Carbon."), required=True,
            positional="BEFORE"),
     Option("after", "layer", N_("Later result"), N_("A result of Stand Carbon."), required=True, positional="AFTER"),
     Option("years", "number", N_("Years between them"), N_("Default: from each stand's measurement dates."),
            limits=(0.01, PROJECTION_YEARS)),
     Option("match", "choice", N_("Match stands by"), N_("auto takes the id, or the overlay if stands were redrawn."),
            choices=("auto", "id", "overlay")),
     shared.FIELD, shared.CSV_STYLE, shared.LANGUAGE, shared.layer_output(N_("Stock change"))),
    {**shared.CHANGE_FIGURES, "change_c_t_year": N_("Annual change (t C)"), "added_c_t": N_("On the area added (t C)"),
     "removed_c_t": N_("On the area removed (t C)"), "not_estimated_c_t": N_("Estimated on one date only (t C)"),
     "method_c_t": N_("Where the method differs (t C)"),
     "total_change_c_t": N_("Difference of the two totals (t C)"), **shared.CHANGE_ERROR,
     **shared.INTERVAL},
)

BALANCE = Command(
    "balance", N_("Carbon balance of a period"),
    N_("From a stand register, gives each stand's opening stock, growth, harvest, fire, other losses, land in and out, "
       "and closing stock. The register may have planting and cutting dates, and a row for each visit and rotation."),
    GROUP, "balance", BalanceOptions,
    (Option("input", "layer", N_("Stand register"), N_("A stand map or table, with its visits and dates."),
            required=True, positional="REGISTER"),
     Option("from", "text", N_("From the end of the day"), N_("For the year 2026, it is 31/12/2025."), required=True),
     Option("to", "text", N_("To the end of the day"), N_("Such as 31/12/2026, or today."), required=True),
     *shared.EVENTS,
     Option("opening", "layer", N_("Last year's result"),
            N_("The balance opens with its figures. What new data change in them is shown as restated.")),
     Option("min_age", "number", N_("Minimum age (years)"),
            N_("A younger stand counts as zero. Its stock enters as growth when it comes of age."), limits=(0, 50)),
     *shared.ESTIMATING, *shared.FILLING,
     Option("gwp", "choice", N_("Warming potentials of the gases from fire"),
            N_("For CH₄ and N₂O: verra (the default) has 28 and 265, and cdm 21 and 310."), choices=("verra", "cdm"),
            advanced=True),
     shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT, shared.layer_output(N_("Carbon balance")),
     Option("summary", "out_layer", N_("Statement"), N_("Totals by land, farm and species, in t C and t CO₂eq."))),
    {**{field.name: field.label for field in fields.BALANCE}, **shared.CHANGE_FIGURES, **shared.TOTALS},
)
# fmt: on
