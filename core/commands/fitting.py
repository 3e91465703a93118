"""The command that fits a model to the user's measurements."""

from dataclasses import replace

from ..catalogue.schema import UNITS
from ..language import N_
from . import shared
from .option import Command, Option

GROUP = N_("Field data")

# fmt: off
FIT = Command(
    "fit", N_("Fit a model"),
    N_("Fits your own measurements and writes a model file for the other tools. clutter: growth, from permanent plots. "
       "site: a guide curve. tree: volume, biomass or carbon of felled trees. factor: BEF or root ratio."),
    GROUP, "fitting.fit",
    (Option("kind", "choice", N_("What to fit"), N_("The kind of model."), required=True, positional="KIND",
            choices=("clutter", "site", "tree", "factor")),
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
     *shared.READING, shared.LANGUAGE,
     Option("output", "out_file", N_("Model file"), N_("A TOML model."), choices=("toml",), required=True),
     replace(shared.page_output(N_("Fit page")), help=N_("An HTML page. Default: beside the model file."))),
    {"r2": "R²", "syx_pct": "Syx %"},
)
# fmt: on
