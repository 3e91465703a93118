"""The commands about today's stock."""

from dataclasses import replace

from ...ground.language import N_
from . import shared
from .option import Command, Option
from .typed import BatchOptions, CheckOptions, EstimateOptions, ExampleOptions, ModelsOptions, StandOptions

GROUP = N_("Carbon stock")
HELP_GROUP = N_("Getting started")

# fmt: off
ESTIMATE = Command(
    "estimate", N_("Estimate carbon stock"),
    N_("Estimates carbon and CO₂ equivalent for each stand. With the usual column names (species, dap, Ht, N, volume, "
       "age), choosing the layer is enough. A stand that cannot be estimated is left empty, with the reason in its "
       "notes. The run record is stored with the result."),
    GROUP, "estimate", EstimateOptions,
    (shared.STANDS, *shared.ESTIMATING, *shared.COMPLETING,
     *(replace(option, advanced=True) for option in shared.EVENTS), *shared.SIMULATING,
     Option("repeat", "file", N_("Repeat the run of this result"),
            N_("Takes the options, columns and models from a result's run record."), advanced=True),
     shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT, shared.layer_output(N_("Carbon stock"))),
    shared.TOTALS | shared.SPLIT | shared.INTERVAL,
)

CHECK = Command(
    "check", N_("Check the stand data"),
    N_("Shows which columns were recognised, what each stand lacks, duplicate ids, and overlaps with the hectares "
       "counted twice."),
    GROUP, "check", CheckOptions,
    (shared.STANDS, *shared.ESTIMATING,
     *(replace(option, advanced=True) for option in (*shared.COMPLETING, *shared.EVENTS)),
     Option("skip_overlaps", "flag", N_("Skip the search for overlaps"),
            N_("Much quicker on a large map. The problems are then a table."), advanced=True),
     shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT,
     shared.layer_output(N_("Problems"), required=False), shared.page_output(N_("Summary"))),
    {"problems": N_("Problems"), "stands_failed": shared.TOTALS["stands_failed"],
     "overlap_ha": N_("Area counted twice (ha)")},
)

COMPARE = Command(
    "compare", N_("Compare models"),
    N_("Puts every model that applies side by side, per stand and in total, with its difference in per cent from the "
       "model that an estimate takes."),
    GROUP, "compare", StandOptions,
    (shared.STANDS, *shared.ESTIMATING, shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT,
     shared.layer_output(N_("Model comparison"))),
    shared.TOTALS,
)

BATCH = Command(
    "batch", N_("Estimate a whole folder"),
    N_("Estimates every stand map and table in a folder and its subfolders. It writes a result for each, one merged "
       "layer and a summary. A bad file is reported and the rest go on. A second run skips what is unchanged."),
    GROUP, "batch.run", BatchOptions,
    (Option("input", "folder", N_("Folder of stand files"), N_("Files may differ in CRS and column names."),
            required=True, positional="FOLDER"),
     *(option for option in shared.ESTIMATING if option is not shared.LAYER), *shared.COMPLETING,
     Option("options", "file", N_("Saved options"), N_("Any option given here comes before the saved one."),
            choices=("json",)),
     Option("force", "flag", N_("Run unchanged files again"), N_("Ignores the earlier results."), advanced=True),
     Option("jobs", "integer", N_("Processes"), N_("Default: one for each core."), limits=(1, 61), shell_only=True),
     shared.CSV_STYLE, shared.LANGUAGE, shared.STRICT,
     Option("output", "out_folder", N_("Output folder"), N_("Gets results/, merged.gpkg and summary.csv."),
            required=True),
     Option("save_options", "out_file", N_("Save the options as"), N_("A file to use again."), choices=("json",))),
    {**shared.TOTALS, **shared.SPLIT, "files_failed": N_("Files with an error"),
     "merged_file": N_("Merged layer")},
)

MODELS = Command(
    "models", N_("List the models"),
    N_("Shows each model with its equations, coefficients, source, range and corrections."),
    HELP_GROUP, "models", ModelsOptions,
    (Option("id", "text", N_("Model id"), N_("Leave it empty for the whole catalogue."), positional="ID"),
     shared.MODELS, shared.LANGUAGE,
     Option("output", "out_file", N_("Model reference"), N_("An HTML page."), choices=("html",))),
)

EXAMPLE = Command(
    "example", N_("Create the example project"),
    N_("Writes a small made-up estate to try the tools on."),
    HELP_GROUP, "example", ExampleOptions,
    (shared.LANGUAGE,
     Option("output", "out_folder", N_("Folder"), N_("Where the example is written."),
            required=True, positional="FOLDER")),
    {"stands_file": N_("Example stands")},
)
# fmt: on
