"""The `calibrate` command."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..files.write import Content
from ..forestry.catalogue.library import Catalogue
from ..forestry.inventory.age import convert_ages
from ..forestry.inventory.columns import recorded_mapping
from ..forestry.inventory.forest_types import SpeciesChoices, identify_species
from ..forestry.inventory.inventory import label_of
from ..forestry.inventory.join import Joined
from ..forestry.inventory.read_variables import read_variables
from ..forestry.inventory.readings import Readings
from ..forestry.inventory.shape.groups import STAND_KEY, names_of, sizes
from ..forestry.inventory.shape.prove import as_stands
from ..forestry.inventory.shape.row_kind import has_outlines
from ..forestry.inventory.shape.shape import Shape, ShapeChoices
from ..forestry.inventory.shape.stand_rows import prove_stands
from ..forestry.inventory.shape.units import with_column_units
from ..forestry.inventory.stands import StandMap, map_stands, mapping_of
from ..forestry.sampling.canopy.calibration import Calibration, calibrate
from ..forestry.sampling.canopy.carbon_map import BANDS
from ..forestry.sampling.canopy.days import cut_since, day_of_figures, is_of_earlier_trees, raster_day
from ..forestry.sampling.canopy.doubts import carried_warnings, doubts_of_inputs
from ..forestry.sampling.canopy.footprints import footprints, usable_plots, with_limits
from ..forestry.sampling.canopy.frame import Frame
from ..forestry.sampling.canopy.population import points_in, rows_of_plots
from ..forestry.sampling.canopy.response import doubt_of_response, plot_carbon, response_column, with_wild_plots
from ..forestry.sampling.canopy.results import estate_rows, plot_columns, recorded, stand_columns, stand_rows
from ..forestry.sampling.errors import Sampling, errors_layer, estate_figures
from ..forestry.sampling.field_sheet import FieldSheet
from ..forestry.sampling.groups import joined_by
from ..forestry.sampling.placement import doubt_of_coordinates, plot_points, stand_numbers
from ..forestry.sampling.statistics import Design
from ..forestry.sampling.strata import MappedLand, land_on_map
from ..forestry.stock.result import with_results
from ..forestry.stock.seal import edited_columns
from ..forestry.stock.totals import totals
from ..ground.errors import InputError, not_found, wrong_value
from ..ground.language import number, some, tr
from ..ground.limits import refuse_over
from ..ground.notes import parsed_notes
from ..ground.option_names import option_name
from ..ground.text import fold
from ..ground.variables import AMOUNTS, TREE_MEASURES
from ..presenting.calibration_lines import agreement_lines, cover_line, estate_lines, fit_lines
from ..presenting.classes import class_tags
from ..presenting.document import to_lines
from ..presenting.sampling_lines import errors_table
from ..presenting.stock_lines import columns_line, problem_lines, totals_lines
from ..shapes.overlay import valid_shapes
from ..tables.arrays import pick
from ..tables.dates import read_dates, to_date
from ..tables.layer import Crs, Geometry, Layer, Record
from ..tables.raster import NewRaster, Raster
from ..tables.texts import read_texts
from .declarations.typed import CalibrateOptions
from .job import Job, Outcome
from .steps.layers import named_columns, open_layer, read_table, stated_units
from .steps.record import new_record
from .steps.stands import stock_outcome

_PLOT_VARIABLES = ("project", "farm", "id", "plot", "plot_area", "radius", "measured", "x", "y")
_MOST_BANDS = 12


def run(job: Job, options: CalibrateOptions) -> Outcome:
    layer, outlines = (
        open_layer(job, options.input, "input", options),
        open_layer(job, options.stands, "stands", options),
    )
    named = named_columns(options.field, {}, layer, outlines)
    stands, land = _read_stands(job, outlines, named, options)
    readings, layer = job.log(
        read_variables(layer, _PLOT_VARIABLES, named, options.decimal, stated_units(options.units))
    )
    readings = job.log(with_column_units(readings))
    job.say(columns_line(layer.name, readings))
    response = job.log(response_column(layer, options.response))
    carbon = plot_carbon(layer, response)
    days = read_dates(layer.table["c_date"])[0] if "c_date" in layer.table else readings["measured"]
    with _opened(job, options) as raster:
        taken = raster_day(raster, options.raster_date)
        is_cut = cut_since(stands.readings, taken, days) & ~land.is_bare
        land = land._replace(is_bare=land.is_bare | is_cut)
        points = _places(job, layer, readings, stands, raster.crs)
        rows, is_astray = job.log(rows_of_plots(points, readings, stands, ~land.is_bare & (land.land != "other")))
        frame = Frame.of(raster)
        measure = partial(
            footprints,
            points=points,
            readings=readings,
            plot_area=options.plot_area,
            bands=_bands(raster, options.band),
            stands=pick(valid_shapes(stands.layer, frame.crs), rows),
        )
        frame = with_limits(frame, measure(frame, progress=job.stage(0.1, 0.12)))
        plots = measure(frame, progress=job.stage(0.12, 0.15))
        usable, floor = job.log(usable_plots(layer.name, plots, carbon, rows))
        predictors = [part for each in options.predictor for part in re.split(r"[,;+\s]+", each) if part]
        done = calibrate(
            frame, stands, land, plots, carbon, np.where(usable, rows, -1), floor, predictors, job.stage(0.15, 0.7)
        )
    notes, design, plot_record = (
        stands.notes + done.notes,
        Design(options.confidence or 90),
        _record_of_plots(job, layer, response),
    )
    day, is_apart = job.log(day_of_figures(days[usable], taken))
    notes += doubts_of_inputs(done, rows, is_astray)
    notes.add("raster_date", (done.area > 0) & is_apart, str(to_date(taken)))
    notes.add("cut_after_flight", is_cut)
    heights = done.seen.x[:, 0] * done.seen.canopy * done.is_in_metres
    is_wooded = (done.area > 0) & (done.seen.canopy > 0)
    notes.add("earlier_trees", is_wooded & is_of_earlier_trees(stands.readings, heights, taken, day))
    notes.add("wild_plot", job.log(with_wild_plots(done)) & is_wooded)
    if doubt := job.log(doubt_of_response(response, done)):
        notes.add("doubtful_response", done.area > 0, doubt)
    own = (
        read_texts(layer.table["c_model"])[usable]
        if plot_record and "c_model" in layer.table
        else np.empty(0, dtype=object)
    )
    models = "+".join(["raster", *filter(None, joined_by(own, np.zeros(len(own), dtype=int), 1))])
    if plot_record and "c_notes" in layer.table:
        notes += carried_warnings(done, parsed_notes(read_texts(layer.table["c_notes"])[usable]), rows[usable])
    columns = stand_columns(done, stands, land, notes, (models, day), design)
    sampling = Sampling(
        confidence=design.confidence,
        forester=False,
        rows=estate_rows(done, design),
        plots_left_out=int((~usable).sum()),
        borrowed_ha=0.0,
    )
    fit, figures = recorded(done, stands), totals(columns)
    _warn_of_fit(job, done, sampling)
    labels = {name: column for name, column in stands.readings.columns.items() if name not in TREE_MEASURES}
    parts: Record = {
        "mapping": mapping_of(labels, _age_unit(stands, done)),
        "totals": figures,
        "sampling": sampling,
        "calibration": fit,
    }
    parts |= {
        "models": plot_record.get("models", []),
        "factors": plot_record.get("factors", []),
        "pools": plot_record.get("pools"),
    }
    result = job.log(with_results(stands.layer, columns, new_record(job, options, parts)))
    outputs: dict[str, Content | None] = {
        "output": result,
        "summary": errors_layer([*stand_rows(done, stands, design), *sampling["rows"]]) if options.summary else None,
        "plots_output": replace(layer.with_columns(plot_columns(done))[0], geometry=points)
        if options.plots_output
        else None,
        "map": partial(_write_map, job, options, done) if isinstance(options.map, str) else None,
    }
    lines = [*problem_lines(notes, partial(label_of, stands.readings)), *fit_lines(fit), cover_line(fit), ""]
    lines += [
        *to_lines([errors_table(sampling["rows"])]),
        *estate_lines(sampling),
        *agreement_lines(fit),
        *totals_lines(figures),
    ]
    assisted = sampling["rows"][-1]
    more = {"assisted_c_tha": assisted["mean"], "std_error_c_tha": assisted["std_error"], **estate_figures(sampling)}
    more |= {name: fit[name] for name in ("assisted_c_t", "map_c_t", "outside_pct", "not_covered_pct")}
    return stock_outcome(outputs, figures, lines, more)


def _read_stands(
    job: Job, layer: Layer, named: dict[str, str], options: CalibrateOptions
) -> tuple[StandMap, MappedLand]:
    if not has_outlines(layer):
        raise InputError(tr("{file} has no polygons. Choose a map layer.", file=layer.name))
    choices = ShapeChoices("stands", named=named, units=stated_units(options.units))
    table, mixture = job.log(
        prove_stands(as_stands(read_table(job, layer, choices, options)), replace(choices, rows=None))
    )
    # The map's own measures are not used, so nothing is asked of them.
    stands = job.log(
        map_stands(Joined.alone(table, mixture), dict.fromkeys(AMOUNTS, "hectare"), None, job.stage(0, 0.1))
    )
    if len(parts := np.flatnonzero(sizes(stand_numbers(stands)) > 1)):
        message = tr(
            "Polygons that share an id are one stand, and share its plots: {ids}. If another column tells them apart, "
            "name it with --field id=COLUMN.",
            ids=names_of(stands.readings, STAND_KEY, parts),
        )
        job.warn(message)
    return stands, land_on_map(stands, Catalogue(), SpeciesChoices())


def _places(job: Job, layer: Layer, readings: Readings, stands: StandMap, raster_crs: Crs | None) -> Geometry:
    sheet = FieldSheet(layer, readings, np.arange(len(layer)), Shape("plots"))
    points = plot_points(sheet, stands, lambda: job.door.crs("EPSG:4326"))
    if layer.geometry is None and (on_raster := points_in(raster_crs, readings, stands, points)):
        job.say(tr("The plots' x and y are taken to be in the raster's coordinate system."))
        points = on_raster
    if layer.geometry is None and (doubt := doubt_of_coordinates(layer, readings)):
        if points is None:
            raise InputError(doubt)
        job.warn(doubt)
    if points is None:
        message = tr(
            "The plots of {file} have no place. Give them as points or polygons, or name their coordinates with "
            "--field x=COLUMN and --field y=COLUMN. Those are in degrees, or in the CRS of the stands or the raster.",
            file=layer.name,
        )
        advice = tr("This is a result, so name them in the run of plots that makes it.")
        raise InputError(f"{message} {advice}" if layer.is_result else message)
    for name, geometry in ((layer.name, points), (stands.layer.name, stands.layer.geometry)):
        if geometry is None or geometry.crs is None:
            raise InputError(tr("{file} has no coordinate system. Set the layer's CRS.", file=name))
    return points


@contextmanager
def _opened(job: Job, options: CalibrateOptions) -> Iterator[Raster]:
    if not Path(options.raster).exists():
        raise not_found(Path(options.raster))
    with job.door.open_raster(options.raster) as raster:
        if not raster.bands:
            raise InputError(tr("{file} is empty. Check the path.", file=raster.name))
        if text := options.raster_crs:
            if (crs := job.door.crs(f"EPSG:{text}" if text.isdigit() else text)) is None:
                raise wrong_value(f"{option_name('raster_crs')} {text}", "EPSG:31982")
            raster = replace(raster, crs=crs)
        yield raster


def _bands(raster: Raster, asked: Sequence[str]) -> list[int]:
    """By number or description. With none named, all."""
    known = {key: number for number, name in raster.bands.items() for key in (fold(name), str(number)) if key}
    names = [part.strip() for each in asked for part in ([each] if fold(each) in known else re.split("[,;]", each))]
    for name in names:
        if fold(name) not in known:
            raise wrong_value(
                f"{option_name('band')} {name}", some([f"{n} {text}".strip() for n, text in raster.bands.items()])
            )
    bands = list(dict.fromkeys(known[fold(name)] for name in names)) or list(raster.bands)
    refuse_over(_MOST_BANDS, len(bands), tr("Bands of {file}", file=raster.name), tr("Name the likeliest with --band."))
    return bands


def _record_of_plots(job: Job, layer: Layer, response: str) -> Record:
    """Its models and pools are those of the figures, unless the response is a column of the user's."""
    if not layer.record or response.lower() not in ("c_tha", "c_ag_tha"):
        return {}
    if edited := edited_columns(layer):
        job.warn(
            f"{layer.name}: " + tr("These columns were edited after the run: {columns}. Run it again.", columns=edited)
        )
    return layer.record | ({"pools": "above"} if response.lower() == "c_ag_tha" else {})


def _age_unit(stands: StandMap, done: Calibration) -> str | None:
    """The canopy shows it, as measured heights would."""
    if (unit := recorded_mapping(stands.layer).get("age_unit")) or "age" not in stands.readings.values:
        return unit
    readings = stands.readings.copy()
    readings.drop(*TREE_MEASURES)
    readings.values["hdom"] = np.where((done.seen.canopy > 0) & done.is_in_metres, done.seen.x[:, 0], np.nan)
    return convert_ages(identify_species(readings, stands.region, Catalogue(), SpeciesChoices())).value.age_unit


def _warn_of_fit(job: Job, done: Calibration, sampling: Sampling) -> None:
    *_, alone, _, assisted = sampling["rows"]
    if strange := done.map.cells.frame.strange:
        values = [number(each) for each in dict.fromkeys((min(strange), max(strange)))]
        job.warn(
            tr(
                "The raster has values that no canopy has, such as {values}. They are taken as no data.",
                values="; ".join(values),
            )
        )
    if not done.uses_raster:
        job.warn(
            tr(
                "The raster does no better than the plots alone, so the stands take the plots' means and the map is "
                "flat. Check the plots' places, and that the raster is of canopy height and of their date."
            )
        )
    # Plots that miss much of the estate have a small error alone, and a wrong mean.
    elif (assisted["std_error"] or 0) >= (alone["std_error"] or math.inf) and not done.notes.has("extrapolated").any():
        job.warn(tr("For the estate's mean, the raster does no better than the plots alone."))


def _write_map(job: Job, options: CalibrateOptions, done: Calibration, path: Path) -> None:
    cells = done.map.cells
    # A raster too large to have been kept is read again.
    with _opened(job, options) as raster:
        cells.frame = replace(cells.frame, raster=raster)
        tags, strips = class_tags(done.survey.preview.values()), done.map.strips(job.stage(0.9, 1))
        job.door.write_raster(
            NewRaster(cells.frame.crs, cells.transform, cells.columns, cells.rows, BANDS, tags, strips), path
        )
