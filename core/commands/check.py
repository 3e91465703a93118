"""The `check` command."""

from dataclasses import replace
from typing import NamedTuple, cast

import pandas as pd

from ..files.write import Content
from ..forestry.catalogue.library import Catalogue
from ..forestry.growth.whole_estate import register_of
from ..forestry.inventory.age import without_doubtful_ages
from ..forestry.inventory.stands import Stands
from ..forestry.stock.problems import Problems, find_problems
from ..forestry.stock.totals import Totals, totals
from ..ground.notes import parsed_notes
from ..presenting.check_page import check_blocks, check_page
from ..presenting.document import Text, to_lines
from ..presenting.overview import Overview, ReadColumn, ReadSpecies, Trouble, read_columns, read_species, troubles
from ..presenting.shape_lines import shape_lines
from ..presenting.stock_lines import status_line
from ..tables.layer import Layer
from .declarations.typed import CheckOptions
from .job import Job, Outcome
from .steps.completing import complete, estate_choices, with_filling_read
from .steps.models import load_models
from .steps.stands import Tables, open_stands, read_stands, read_tables


class _Checked(NamedTuple):
    # The plots, in a field sheet.
    rows: Stands
    problems: Problems
    figures: Totals
    columns: list[ReadColumn]
    species: list[ReadSpecies]
    troubles: list[Trouble]
    lines: list[str]


def run(job: Job, options: CheckOptions) -> Outcome:
    catalogue, options = load_models(job, options)
    layer, options = open_stands(job, options)
    options = with_filling_read(job, options, catalogue)
    tables = read_tables(job, layer, options, only_reports=True)
    checked = (_check_plots if tables.is_sample else _check_stands)(job, tables, catalogue, options)
    problems, figures = checked.problems, checked.figures

    blocks = [*check_blocks(checked.rows, problems, figures), *map(Text, checked.lines)]
    page = check_page(blocks, job.warnings, layer.name) if options.report else None
    numbers = {**figures, "problems": len(problems.layer), "overlap_ha": problems.overlap_ha}
    outputs: dict[str, Content | None] = {"output": problems.layer, "report": page}
    sentences = [line for file, shape in checked.rows.shapes.items() for line in shape_lines(file, shape)]
    lines = [status_line(figures), *checked.lines]
    overview = Overview(sentences, checked.columns, checked.species, checked.troubles, lines, tables.is_sample)
    return Outcome(outputs, numbers, to_lines(blocks), some_failed=figures["stands_failed"] > 0, details=overview)


def _check_stands(job: Job, tables: Tables, catalogue: Catalogue, options: CheckOptions) -> _Checked:
    stands = read_stands(job, tables, catalogue, options)
    earlier = [(without_doubtful_ages(each).value, rows) for each, rows in stands.earlier]
    stands = replace(stands, inventory=job.log(without_doubtful_ages(stands.inventory)), earlier=earlier)
    register = register_of(stands, catalogue, estate_choices(options).growth)
    done, inventory = complete(job, stands, register, catalogue, options), stands.inventory
    problems = find_problems(stands, done.stock, job.stage(0.55, 0.7), not options.skip_overlaps)
    return _Checked(
        stands,
        problems,
        totals(done.columns | {"c_status": problems.stock.notes.statuses()}),
        read_columns(stands.layer, inventory.readings, inventory.age_unit),
        read_species(inventory, done.stock),
        troubles(stands.layer, inventory.readings, problems.stock.notes),
        done.lines,
    )


def _check_plots(job: Job, tables: Tables, catalogue: Catalogue, options: CheckOptions) -> _Checked:
    # Late, since it loads scipy, which stands do not need.
    from .steps.sample import as_plots_options, estimate_sample, sample_outcome, sample_totals
    from .steps.sampled_stands import is_to_be_completed, sampled_register

    sample = estimate_sample(job, tables, catalogue, as_plots_options(options))
    sheet, parts, stock = sample.counted.sheet, sample.counted.parts, sample.plots.stock
    plots = Stands(replace(tables.figures.layer, geometry=None), parts, sample.shapes)
    if sample.stands:
        stand_map, columns = sample.stands.stands, sample.stands.columns
        if is_to_be_completed(options):
            result = cast(Layer, sample_outcome(job, sample, options).outputs["stands_output"])
            stands, register, own = sampled_register(job, result, catalogue, options)
            columns = complete(job, stands, register, catalogue, own).columns
        found = troubles(stand_map.layer, stand_map.readings, parsed_notes(columns["c_notes"]))
        figures = totals(columns)
    else:
        found = troubles(Layer("plots", pd.DataFrame(index=range(len(parts)))), parts.readings, stock.notes)
        figures = sample_totals(sample)
    return _Checked(
        plots,
        find_problems(plots, stock, job.stage(0.65, 0.7)),
        figures,
        read_columns(sheet.layer, sheet.readings, sample.counted.rows.age_unit),
        read_species(parts, stock),
        found,
        [],
    )
