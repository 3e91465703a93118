"""A calibration as result fields, rows of errors, and its part of the run record."""

import math

import numpy as np
from scipy import special

from ....ground.notes import Notes
from ....tables.arrays import only, pick
from ....tables.layer import Record
from ...inventory.inventory import all_labels
from ...inventory.shape.groups import typical
from ...inventory.stands import StandMap
from ...stock.evaluate import PER_HECTARE
from ...stock.footing import Setting
from ...stock.result import stock_columns
from ...textbook.assisted import regression_variance
from ..errors import ErrorRow, Sample
from ..statistics import TARGET_PCT, Design, Estimate, Stratum
from ..strata import MappedLand, Strata
from .calibration import Calibration
from .footprints import FEWEST_PLOTS
from .forms import leaves_out_stands

_MOST_RECORDED_PLOTS = 2_000


def stand_columns(
    done: Calibration, stands: StandMap, land: MappedLand, notes: Notes, source: tuple[str, float], design: Design
) -> dict[str, np.ndarray]:
    """`source` is the models behind the plots' carbon, and their day."""
    estimates, size = done.stands, len(done.area)
    stock = np.where(notes.failed(), np.nan, np.where(land.is_bare, 0, np.maximum(estimates.mean, 0)))
    values = {name: np.where(land.is_bare, stock, np.nan) for name in PER_HECTARE} | {
        "c_tha": stock,
        "co2e_tha": stock * 44 / 12,
    }
    is_mapped, error = ~np.isnan(estimates.mean), np.sqrt(estimates.variance)
    has_canopy = is_mapped & (done.seen.canopy > 0)
    setting = Setting(np.full(size, source[1]), land.land, "mapped" if done.uses_raster else "measured")
    columns = stock_columns(values, stands.readings["area"], only(is_mapped, source[0]), notes, setting)
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = np.where(
            stock > 0, 100 * error * special.stdtrit(estimates.degrees, 0.5 + design.confidence / 200) / stock, np.nan
        )
    return columns | {
        "c_se_tha": error,
        "c_err_pct": percent,
        "c_plots": np.nan_to_num(estimates.plots).astype(int),
        "c_stratum": only(is_mapped, done.population.stratum),
        "c_cov_pct": np.where(done.population.is_mapped, 100 * done.seen.covered, np.nan),
        "c_out_pct": 100 * done.survey.outside,
        "c_bare_pct": np.where(is_mapped, 100 * (1 - done.seen.canopy), np.nan),
        "c_res_tha": np.where(has_canopy, estimates.offset / np.where(has_canopy, done.seen.canopy, 1), np.nan),
        **{
            done.footprints.predictors[index].name: np.where(has_canopy, done.seen.x[:, index], np.nan)
            for index in done.choice.chosen.form.predictors
        },
    }


def plot_columns(done: Calibration) -> dict[str, np.ndarray]:
    plots, line = done.footprints, done.choice.chosen
    place = np.full(len(plots.area), -1)
    place[done.used] = np.arange(len(done.used))
    columns = {each.name: values for each, values in zip(plots.predictors, plots.x.T, strict=True)}
    fitted = {"c_fit_tha": done.carbon - line.residuals, "c_cv_tha": done.carbon - line.crossed}
    return columns | {"c_cov_pct": 100 * plots.covered} | {name: pick(values, place) for name, values in fitted.items()}


def estate_rows(done: Calibration, design: Design) -> list[ErrorRow]:
    """The plots alone, then AR-TOOL14's regression, and last the model-assisted estimate."""
    line, area, count = done.choice.chosen, float(done.area.sum()), len(done.carbon)
    sample = Sample("c_tha", done.whole_sample.carbon, done.whole_sample.area, design)
    areas = np.bincount(done.population.group, done.area, len(done.population.names))
    alone = sample.by_stratum(Strata(done.population.names, done.whole_sample.group, np.empty(0, dtype=int), areas))
    r2 = 1 - line.residuals.var() / (done.carbon.var() or 1)
    tool = regression_variance(done.carbon, r2, min(sample.plot_area.sum() / 1e4 / area, 1))
    rows = []
    for level, variance, degrees in (
        ("ar-tool14", tool, line.freedom),
        ("assisted", done.estate.variance, done.estate.degrees),
    ):
        result = Estimate(count, done.estate.mean, math.sqrt(variance), design.t(degrees))
        needed = max(math.ceil(count * (result.error_pct / TARGET_PCT) ** 2), FEWEST_PLOTS) if result.mean > 0 else None
        rows.append(sample.row(level, None, [Stratum(done.carbon, area)], result, needed))
    return [*(row for row in alone if len(areas) > 1 or row["level"] != "stratum"), *rows]


def stand_rows(done: Calibration, stands: StandMap, design: Design) -> list[ErrorRow]:
    sample, labels, rows = Sample("c_tha", done.carbon, done.carbon, design), all_labels(stands.readings), []
    for row in np.flatnonzero(~np.isnan(done.stands.mean)):
        mean, _, variance, degrees, plots = (each[row] for each in done.stands)
        result = Estimate(int(plots), max(mean, 0), math.sqrt(variance), design.t(degrees))
        own = sample.row("stand", labels[row], [Stratum(done.carbon, stands.readings["area"][row])], result, None)
        rows.append(own | {"note": None})
    return rows


def recorded(done: Calibration, stands: StandMap) -> Record:
    line, cells, names = done.choice.chosen, done.map.cells, [each.name for each in done.footprints.predictors]
    trees = np.where(done.population.is_mapped, np.nan_to_num(stands.readings["area"]), 0)
    terms = [names[index] for index in line.form.predictors]
    groups = done.population.names if line.form.groups > 1 else [None]
    shown = slice(None, None, len(done.carbon) // _MOST_RECORDED_PLOTS + 1)
    crs = stands.layer.geometry.crs if stands.layer.geometry else None
    return {
        "raster": cells.frame.raster.name,
        "bands": {str(each.band): cells.frame.raster.bands[each.band] for each in done.footprints.predictors},
        "cell_m": [cells.across * done.footprints.pixel[0], cells.down * done.footprints.pixel[1]],
        "plot_m2": typical(done.footprints.area[done.used]),
        "plots": len(done.carbon),
        "stands_left_out_whole": leaves_out_stands(done.plots),
        "predictors": terms,
        "fits": [
            {"stratum": name, "coefficients": row.tolist()}
            for name, row in zip(groups, line.coefficients.reshape(len(groups), -1), strict=True)
        ],
        "tried": [
            {
                "predictors": [names[i] for i in each.form.predictors],
                "by_stratum": each.form.groups > 1,
                "rmse": math.sqrt(each.squared_error),
                "chosen": each is line,
            }
            for each in done.choice.tried
        ],
        "rmse": math.sqrt(line.squared_error),
        "plain_rmse": math.sqrt(done.choice.plain.squared_error),
        "observed": np.round(done.carbon[shown], 3).tolist(),
        "left_out": np.round((done.carbon - line.crossed)[shown], 3).tolist(),
        "outside_pct": float(100 * np.nansum(done.area * done.survey.outside) / done.area.sum()),
        "not_covered_pct": float(100 * trees @ (1 - done.seen.covered) / trees.sum()),
        "assisted_c_t": float(done.estate.mean * done.area.sum()),
        "own_plots_c_t": float(np.nansum(done.area * done.stands.offset)),
        "stands_clipped_c_t": float(-np.nansum(done.area * np.minimum(done.stands.mean, 0))),
        "stands_c_t": float(np.nansum(done.area * np.maximum(done.stands.mean, 0))),
        "map_c_t": done.survey.tonnes,
        "map_clipped_c_t": done.survey.clipped,
        "preview": done.survey.preview.recorded(cells, crs) if crs and done.uses_raster else None,
    }
