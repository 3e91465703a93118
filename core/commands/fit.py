"""The `fit` command."""

import re
from dataclasses import replace
from pathlib import Path

from ..forestry.catalogue.library import Catalogue
from ..forestry.fitting.choices import FitChoices
from ..forestry.fitting.clutter import fit_clutter, remeasured_yearly
from ..forestry.fitting.curve import fit_curve
from ..forestry.fitting.felled import fit_factor, fit_tree, weighted_fraction
from ..forestry.fitting.model_file import complete_model, to_toml
from ..forestry.fitting.site import fit_site
from ..forestry.inventory.measurements import as_measurements
from ..forestry.inventory.read_variables import density_in_tonnes
from ..ground.errors import wrong_value
from ..ground.language import tr
from ..ground.option_names import option_name
from ..ground.text import as_number
from ..presenting.document import to_html, to_lines
from ..presenting.fit_page import fit_page, fit_summary, other_forms
from .declarations.typed import Destination, FitOptions
from .job import Job, Outcome
from .steps.layers import named_columns, open_layer, shape_choices
from .steps.measurements import read_plot_rows, read_single_rows

_FITS = {"clutter": fit_clutter, "site": fit_site, "tree": fit_tree, "factor": fit_factor, "curve": fit_curve}


def run(job: Job, options: FitOptions) -> Outcome:
    catalogue, factors = Catalogue(), _factors(options)
    layer = open_layer(job, options.input, "input", options)
    read = read_plot_rows if options.kind in ("clutter", "curve") else read_single_rows
    choices = shape_choices(options, named_columns(options.field, {}, layer))
    table = read(
        job, layer, replace(choices, rows=options.rows or ("plots" if options.kind == "site" else None)), options
    )
    age_hint = remeasured_yearly(table.readings)
    data = job.log(as_measurements(table, catalogue, options.species, options.age_unit, age_hint))

    fitted = job.log(_FITS[options.kind](data, _choices(options), job.stage(0.2, 0.6)))
    if options.fraction:
        factors["carbon_fraction"] = job.log(weighted_fraction(data, options.fraction))
    model_id = options.id or _id_from_file(options.output, catalogue)
    model = complete_model(fitted, model_id, data.name, options.species, factors)
    # Loaded as a user's file would be, so that nothing is written that cannot be read.
    catalogue.add(model, model_id)

    beside = str(Path(options.output).with_suffix(".html")) if isinstance(options.output, str) else None
    page = None
    if options.report or beside:
        page = to_html(tr("Fit of {id}", id=model_id), fit_page(fitted, job.warnings), data.name)
    return Outcome(
        {"output": to_toml(model, other_forms(fitted)), "report": page},
        {"r2": fitted.written[0].r2, "syx_pct": fitted.written[0].syx_pct},
        to_lines(fit_summary(fitted)),
        extra_files={beside: page} if beside and page and not options.report else {},
    )


def _choices(options: FitOptions) -> FitChoices:
    return FitChoices(
        options.response,
        options.unit,
        options.covers,
        options.form,
        options.base_age,
        options.bias_correction,
        "density" in options.set,
    )


def _factors(options: FitOptions) -> dict[str, float]:
    factors = {}
    for name, text in options.set.items():
        value = as_number(text)
        if value is None:
            raise wrong_value(option_name("set", name, str(text)), tr("a number"))
        factors[name] = float(density_in_tonnes(value)) if name == "density" else value
    return factors


def _id_from_file(output: Destination, catalogue: Catalogue) -> str:
    stem = Path(output).stem if isinstance(output, str) else ""
    model_id = re.sub(r"[^\w.-]+", "-", stem).strip("-.")[:50] or "fitted"
    return f"{model_id}-fitted" if model_id in catalogue.models else model_id
