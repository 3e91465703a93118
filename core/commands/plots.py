"""The `plots` command."""

import numpy as np
import pandas as pd

from ..files.read import open_input
from ..forestry.catalogue.library import Catalogue
from ..forestry.inventory.age import convert_ages
from ..forestry.inventory.forest_types import identify_species
from ..forestry.inventory.inventory import Inventory, label_of
from ..forestry.inventory.stands import mapping_of, read_map
from ..forestry.sampling.errors import Row, Sample, design_of, errors_layer, estate_row
from ..forestry.sampling.field_sheet import FieldSheet, read_field_sheet
from ..forestry.sampling.intervals import PlotDraws
from ..forestry.sampling.layers import plot_layer, stand_layer
from ..forestry.sampling.placement import Placement, place_plots
from ..forestry.sampling.plot_stock import Plots, estimate_plots, species_names
from ..forestry.sampling.strata import Strata, stratify
from ..forestry.sampling.tally import Tally, tally
from ..forestry.stock.totals import totals
from ..forestry.stock.trace import trace
from ..forestry.stock.uncertainty import interval_figures, wants_interval
from ..ground.errors import InputError
from ..ground.language import tr
from ..ground.notes import Notes
from ..ground.variables import STAND_VARIABLES
from ..presenting.document import to_lines
from ..presenting.sampling_lines import error_lines, errors_table, height_lines
from ..presenting.stock_lines import interval_lines, problem_lines, totals_lines
from .job import Job, Outcome
from .steps.models import load_catalogue, named_columns, set_factors
from .steps.record import fingerprint, new_record


def run(job: Job) -> Outcome:
    catalogue, layer = load_catalogue(job), open_input(job)
    maps = [open_input(job, "stands")] if job["stands"] is not None else []
    named = named_columns(job, layer, *maps)
    sheet = read_field_sheet(job, layer, named)
    placement = place_plots(
        job, sheet, read_map(job, maps[0], None, named, (*STAND_VARIABLES, "stratum")) if maps else None
    )
    if placement.stands is None and isinstance(job["stands_output"], str):
        raise InputError(tr("There are no stands to write. Give --stands, or a stand id in the sheet."))
    rows, age_unit = _settle(job, catalogue, sheet, placement)
    counted = tally(job, sheet, rows, placement.stand_of_plot)
    plots = estimate_plots(job, catalogue, sheet, counted)
    usable = ~plots.notes.failed()
    strata = stratify(
        job, sheet, placement, plots.described["species"], _mapped_species(job, catalogue, placement), usable
    )
    errors, by_stand = _errors(job, plots, counted, placement, strata)
    sampling = {"confidence": design_of(job).confidence, "forester": design_of(job).forester, "rows": errors}
    sampling["plots_left_out"] = int((~usable | (strata.of_plot < 0)).sum())
    draws = PlotDraws(job, plots.stock, counted.plot, sheet.plots) if wants_interval(job) else None
    parts = {"source_mapping": mapping_of(sheet.readings, age_unit), "fingerprint": fingerprint(rows)}
    record = new_record(job, **parts, **trace(plots.stock, counted.parts), heights=counted.heights, sampling=sampling)
    if record["worked"]:
        record["worked"]["area"] = None
    outputs = {"summary": errors_layer([*by_stand.values(), *errors])}
    lines = [*problem_lines(plots.notes, lambda row: label_of(plots.described, row)), *height_lines(counted.heights)]
    lines += [
        tr("Plots: {estimated} estimated, {failed} failed.", estimated=int(usable.sum()), failed=int((~usable).sum()))
    ]
    lines += ["", *to_lines([errors_table(errors)])] if errors else []
    lines += error_lines(sampling)
    estate = estate_row(errors) or {}
    numbers = {"sampling_error_pct": estate.get("error_pct")}
    numbers["conservative_c_t"] = estate["safe_total"] if estate.get("quantity") == "c_tha" else None
    if placement.stands is not None:
        stands = stand_layer(job, plots, placement, placement.stands, strata, by_stand, draws, record)
        outputs["stands_output"], figures = stands, totals(stands.table)
        numbers |= figures
        lines += totals_lines(figures)
    elif draws:
        record["interval"] = draws.of_strata(strata, plots.values["c_tha"])
    if draws:
        numbers |= interval_figures(record["interval"])
        lines += interval_lines(record["interval"])
    outputs["output"] = plot_layer(plots, placement, draws, record)
    return Outcome(outputs, numbers, lines, not usable.any(), not usable.all() or bool(numbers.get("stands_failed")))


def _settle(job: Job, catalogue: Catalogue, sheet: FieldSheet, placement: Placement) -> tuple[Inventory, str | None]:
    readings, region = sheet.readings, np.full(sheet.plots, -1)
    if placement.stands is not None:
        region = np.append(placement.stands.region[placement.first_rows], -1)[placement.stand_of_plot]
    for name in ("species", "clone"):
        if name in readings.values:
            readings.values[name] = np.where(pd.isna(readings[name]), sheet.by_plot(name)[sheet.plot], readings[name])
    set_factors(job, readings)
    notes = Notes(readings.size)
    rows = Inventory(readings, *identify_species(job, catalogue, readings, region[sheet.plot], notes), notes)
    return rows, convert_ages(job, rows)


def _mapped_species(job: Job, catalogue: Catalogue, placement: Placement) -> np.ndarray:
    if placement.stands is None:
        return np.empty(0, dtype=object)
    readings = placement.stands.readings.spread(placement.first_rows)
    names = species_names(
        *identify_species(job, catalogue, readings, placement.stands.region[placement.first_rows], Notes(readings.size))
    )
    return np.where(pd.isna(names), readings["species"], names)


def _errors(
    job: Job, plots: Plots, counted: Tally, placement: Placement, strata: Strata
) -> tuple[list[Row], dict[tuple[str, int], Row]]:
    """The rows of the strata and the estate, and those of the stands by quantity and number."""
    rows: list[Row] = []
    by_stand: dict[tuple[str, int], Row] = {}
    for quantity, values in (("c_tha", plots.values["c_tha"]), ("vol_m3ha", plots.described["volume"])):
        sample = Sample(quantity, values, counted.plot_area, design_of(job))
        rows += sample.by_stratum(strata)
        if placement.stands is not None:
            names = [label_of(placement.stands.readings, row) for row in placement.first_rows]
            by_stand |= {
                (quantity, i): row
                for i, row in sample.by_stand(placement.stand_of_plot, placement.areas(), names).items()
            }
    return rows, by_stand
