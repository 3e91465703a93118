"""The options that mean the same in every command."""

from ...forestry.catalogue.schema import UNITS, ZONES
from ...ground.fields import CLIMATES, POOLS
from ...ground.language import LANGUAGES, N_
from ...ground.limits import DRAWS
from ...ground.variables import AMOUNTS, BIOMES, FACTORS, REGIONS, ROW_KINDS, UNIT_CHOICES, VARIABLES
from .option import Option

# fmt: off
STANDS = Option("input", "layer", N_("Stands"), N_("A stand map, or a table of stands, plots or trees."),
                required=True, positional="STANDS")
RESULT = Option("input", "layer", N_("Carbon result"), N_("A result of Stand Carbon."),
                required=True, positional="RESULT")

MODEL = Option("model", "model", N_("Model"),
               N_("auto takes, for each stand's species, the first model whose inputs are there."), choices=("stock",))
SPECIES = Option("species", "text", N_("Species, where the layer gives none"),
                 N_("A scientific or common name, for stands whose species is empty or not recognised."))
POOL = Option("pools", "choice", N_("Pools"),
              N_("total (the default) is above and below ground; above leaves out the roots; stem is the stem with "
                 "bark."), choices=tuple(POOLS))
TABLE = Option("table", "table", N_("Inventory table to join"),
               N_("A CSV file or workbook, joined to the stands by id. Its values come before the map's."))
MODELS = Option("models", "files", N_("Your model file"),
                N_("A TOML model, or a folder of them. Your models come before the built-in ones."),
                choices=("toml",), advanced=True)
FIELD = Option("field", "pairs", N_("Other columns, as variable=column"),
               N_("Names the column of a variable, such as dap=DAP_2024. With no column, the variable is ignored."),
               choices=tuple(VARIABLES), advanced=True)
AGE_UNIT = Option("age_unit", "choice", N_("Age unit"),
                  N_("auto reads it from the column's name, else from height over age."),
                  choices=("auto", "years", "months"), advanced=True)
DECIMAL = Option("decimal", "choice", N_("Decimal mark"),
                 N_("Settles numbers such as 1.250, where the column's other values do not."),
                 choices=("auto", "point", "comma"), advanced=True)
SHEET = Option("sheet", "text", N_("Sheet"), N_("The sheet to read, where a workbook has several."), advanced=True)
LAYER = Option("layer", "text", N_("Layer"), N_("The layer to read, where a file has several."), shell_only=True)

SET = Option("set", "pairs", N_("Factors"), N_("A factor as a number or a column, such as density=0.5."),
             choices=FACTORS, advanced=True)

ROWS = Option("rows", "choice", N_("What a row is"),
              N_("auto proves it from the table. classes are diameter classes; plots are plot summaries."),
              choices=("auto", *ROW_KINDS), advanced=True)
PER = Option("per", "pairs", N_("What a figure is per, as variable=basis"),
             N_("Such as volume=plot. The variables are n, ba and volume; the bases are tree, plot, hectare and "
                "stand."),
             choices=AMOUNTS, advanced=True)

COLUMN_UNITS = Option("units", "pairs", N_("Units of columns, as variable=unit"),
                      N_("Such as dap=mm or area=m2, where the header does not say or is wrong."),
                      choices=tuple(UNIT_CHOICES), advanced=True)
SHAPING = (ROWS, PER, COLUMN_UNITS)
READING = (FIELD, AGE_UNIT, DECIMAL, SHEET, LAYER)
BIOME = Option("biome", "choice", N_("Biome"),
               N_("Of native vegetation, where no column gives it. It chooses the default stock, and the model of a "
                  "native stand whose type is not named."), choices=("auto", *BIOMES))
CHOOSING = (
    Option("region", "choice", N_("Region"),
           N_("Settles a bare eucalipto or pinus. auto takes it from where each stand lies."),
           choices=("auto", *REGIONS), advanced=True),
    Option("zone", "choice", N_("Climate zone, for IPCC factors and rates"),
           N_("auto assumes tropical-moist in Brazil and subtropical-dry in Portugal, with a warning."),
           choices=("auto", *ZONES), advanced=True),
    BIOME,
    Option("species_map", "table", N_("Species table"),
           N_("Two columns: a clone code or name, and its species or model."), advanced=True),
    MODELS,
    Option("formula", "text", N_("Your formula"),
           N_("One equation for every stand, such as 0.023 * dap^2.1 * ht^0.73."), advanced=True),
    Option("formula_unit", "choice", N_("Unit of the formula"), N_("kg and t are dry mass; kg C and t C are carbon."),
           choices=tuple(UNITS), advanced=True),
    Option("formula_covers", "choice", N_("What the formula covers"),
           N_("All above ground (the default), the stem, or the total with roots."),
           choices=("above", "stem", "total"), advanced=True),
    SET,
)
JOIN = Option("join", "columns", N_("Join columns"),
              N_("The columns that match the table to the map, such as fazenda,talhao; write MAP=TABLE where the "
                 "names differ. Default: the id, with the farm and the project if both have them."), advanced=True)
# Everything that decides how a stand layer becomes carbon.
ESTIMATING = (MODEL, SPECIES, TABLE, POOL, *CHOOSING, JOIN, *READING, *SHAPING)

FILL = Option("fill", "flag", N_("Fill what was not measured"),
              N_("A planting takes its species' curve at the level of the measured stands, and Brazilian native "
                 "vegetation the national inventory's stock. c_basis tells them from measurements."))
FILLING = (
    FILL,
    Option("stock_table", "table", N_("Your stocks by class"),
           N_("A class, and its t C/ha in a column c_tha. It fills the stands of that class, before any other way."),
           advanced=True),
    Option("state", "text", N_("State (UF)"), N_("For the Cerrado's default stocks, where no column gives it."),
           advanced=True),
    Option("growth_model", "model", N_("Growth model"),
           N_("auto takes your own, then the built-in curve of the species."), choices=("growth",), advanced=True),
)
COMPLETING = (
    Option("date", "text", N_("Bring every stand to the date"),
           N_("Such as 31/12/2026, or today. It uses every visit, and the planting and cutting dates.")),
    *FILLING,
    Option("dead_matter", "choice", N_("Dead wood and litter"),
           N_("Adds them in fields of their own, by the climate: tropical-dry has under 1,000 mm of rain, "
              "tropical-moist up to 1,600, tropical-wet more, and tropical-montane lies above 2,000 m."),
           choices=("none", *CLIMATES)),
)
EVENTS = (
    Option("events", "layer", N_("Events"),
           N_("A table of stand, date, kind (harvest, thinning, fire, other loss, planting, bought or sold) and share "
              "or hectares; or polygons, such as a burn scar.")),
    Option("more_events", "layer", N_("More events"), N_("A second file, such as a burn scar beside a table.")),
    Option("event_field", "pairs", N_("Columns of the events, as role=column"),
           N_("Such as share=Intensidade. For the date or the kind, the one value of all rows will do: kind=fire."),
           choices=("id", "farm", "project", "date", "kind", "share", "area", "status"), advanced=True),
)
SPLIT = {
    "measured_c_t": N_("Measured (t C)"),
    "projected_c_t": N_("Projected (t C)"),
    "modelled_c_t": N_("Modelled (t C)"),
    "default_c_t": N_("From default stocks (t C)"),
    "planted_c_t": N_("On planted land (t C)"),
    "native_c_t": N_("On native land (t C)"),
    "dead_c_t": N_("Dead wood (t C)"),
    "litter_c_t": N_("Litter (t C)"),
}
SIMULATING = (
    Option("draws", "integer", N_("Monte Carlo draws"),
           N_("Adds an interval for the error of the models and factors. 1000 is usual."), limits=(100, DRAWS),
           advanced=True),
    Option("error", "pairs", N_("Errors of factors, as factor=per cent"),
           N_("Standard deviations in per cent, such as density=8. transfer is that of carrying a model to another "
              "site."), advanced=True,
           choices=("density", "bef", "root_ratio", "carbon_fraction", "transfer")),
    Option("seed", "integer", N_("Seed"), N_("The same seed gives the same interval."), 1, limits=(0, 2**31 - 1),
           advanced=True),
    Option("confidence", "number", N_("Confidence level (%)"), N_("Default: 90, or 95 for the forester's form."),
           limits=(50, 99.9), advanced=True),
)
INTERVAL = {"low_c_t": N_("Model interval, lower limit (t C)"), "high_c_t": N_("Model interval, upper limit (t C)")}

CHANGE_FIGURES = {"change_c_t": N_("Carbon change (t C)"), "change_co2e_t": N_("CO₂ change (t CO₂eq)")}
CHANGE_ERROR = {"change_error_c_t": N_("Sampling error of the change (t C)"),
                "change_error_pct": N_("Sampling error of the change (%)"),
                "conservative_change_c_t": N_("Conservative change (t C)")}
STRICT = Option("strict", "flag", N_("Strict"), N_("On the command line, exit with status 1 if any stand fails."),
                shell_only=True)
CSV_STYLE = Option("csv_style", "choice", N_("CSV style"),
                   N_("standard is UTF-8 with commas and points; excel-pt has semicolons and decimal commas."),
                   choices=("standard", "excel-pt"), advanced=True)
LANGUAGE = Option("language", "choice", N_("Language"), N_("The language of messages, maps and reports."),
                  choices=("auto", *LANGUAGES), advanced=True)

TOTALS = {
    "total_c_t": N_("Carbon (t C)"),
    "total_co2e_t": N_("CO₂ equivalent (t CO₂eq)"),
    "mean_c_tha": N_("Mean stock (t C/ha)"),
    "area_ha": N_("Area estimated (ha)"),
    "area_left_out_ha": N_("Area left out (ha)"),
    "stands_ok": N_("Stands estimated without a warning"),
    "stands_warning": N_("Stands estimated with a warning"),
    "stands_failed": N_("Stands not estimated"),
}
# fmt: on


def layer_output(label: str, required: bool = True) -> Option:
    text = N_("The format follows the extension: gpkg, shp, geojson, csv or xlsx.")
    return Option("output", "out_layer", label, text, required=required)


def page_output(label: str) -> Option:
    return Option("report", "out_file", label, N_("An HTML page."), choices=("html",))
