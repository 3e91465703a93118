"""The `fit` command."""

import re
from pathlib import Path
from typing import Any

from ..forestry.catalogue.library import Catalogue
from ..forestry.catalogue.schema import MODEL_FORMAT
from ..forestry.fitting.clutter import fit_clutter, remeasured_yearly
from ..forestry.fitting.felled import fit_factor, fit_tree, weighted_fraction
from ..forestry.fitting.model_file import to_toml
from ..forestry.fitting.site import fit_site
from ..forestry.inventory.measurements import Measurements, read_measurements
from ..forestry.inventory.readings import density_in_tonnes
from ..ground.errors import wrong_value
from ..ground.language import tr
from ..ground.option_names import option_name
from ..ground.text import as_number
from ..presenting.document import to_html, to_lines
from ..presenting.fit_page import coefficients_text, page, summary
from .job import Job, Outcome

_KINDS = {"clutter": fit_clutter, "site": fit_site, "tree": fit_tree, "factor": fit_factor}


def run(job: Job) -> Outcome:
    catalogue, output = Catalogue(), Path(job["output"]) if isinstance(job["output"], str) else None
    if texts := [name for name, value in job["set"].items() if as_number(value) is None]:
        raise wrong_value(option_name("set", texts[0], str(job["set"][texts[0]])), tr("a number"))
    data = read_measurements(job, catalogue, age_hint=remeasured_yearly)
    fitted = _KINDS[job["kind"]](job, data)
    model_id = job["id"] or re.sub(r"[^\w.-]+", "-", output.stem if output else "").strip("-.")[:50] or "fitted"
    model_id += "-fitted" if model_id in catalogue.models and not job["id"] else ""
    model = {
        "format": MODEL_FORMAT,
        "id": model_id,
        "citation": tr("Fitted to {file} with Stand Carbon.", file=data.name),
        "species": [job["species"]] if job["species"] else [],
        **fitted.model,
        "factors": _factors(job, data) | fitted.model.get("factors", {}),
    }
    # Loaded as a user's file would be, so that nothing is written that cannot be read.
    catalogue.add(model, model_id)
    others = [f"{fit.name}: {fit.formula}; {coefficients_text(fit)}" for fit in fitted.ranked]
    job.options["report"] = job["report"] or (str(output.with_suffix(".html")) if output else None)
    title = tr("Fit of {id}", id=model_id)
    outputs = {
        "output": to_toml(model, [tr("All forms, best first"), *others] if others else []),
        "report": to_html(title, page(fitted, job.warnings), data.name) if job["report"] else None,
    }
    main = fitted.written[0]
    return Outcome(outputs, {"r2": main.r2, "syx_pct": main.syx_pct}, to_lines(summary(fitted)))


def _factors(job: Job, data: Measurements) -> dict[str, Any]:
    factors = {name: as_number(value) or 0.0 for name, value in job["set"].items()}
    if "density" in factors:
        factors["density"] = float(density_in_tonnes(factors["density"]))
    return factors | ({"carbon_fraction": weighted_fraction(job, data)} if job["fraction"] else {})
