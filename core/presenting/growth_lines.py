"""A projection or a change in the log."""

from collections.abc import Iterable
from typing import cast

import numpy as np

from ..forestry.catalogue.model import Model
from ..forestry.growth.change import Change, ChangeTotals
from ..forestry.growth.change_error import ChangeError
from ..forestry.growth.projection import Projection, ProjectionTotals
from ..forestry.inventory.curve_data import could_give_a_curve
from ..ground.language import N_, number, tr
from .document import Table, to_lines
from .model_pages import bias_warnings
from .stock_lines import problem_lines

SAME_MODEL = N_(
    "The start of a change is the growth model's own figure at the present age, which differs from a direct estimate."
)
FROM_MEASUREMENT = N_("Each stand starts from its own estimate, which is carried along the growth curve.")
COULD_FIT = N_("This table may be enough for a growth curve of your own: try the fit command with the kind curve.")
REGROWTH = N_(
    "A cut stand regrows at once, on the same curve and site as the present one. Harvested wood, stumps and old roots "
    "are not counted. The long-term average is the mean of one cycle's yearly stocks, with the zero that the cut "
    "leaves."
)


def projection_lines(figures: ProjectionTotals) -> list[str]:
    lines = []
    if figures["change_c_t"] is not None:
        carbon, co2e = number(figures["change_c_t"], 2), number(figures["change_co2e_t"], 2)
        lines += [tr("Change: {carbon} t C, {co2e} t CO₂eq.", carbon=carbon, co2e=co2e)]
        lines += [
            tr(FROM_MEASUREMENT if start == "measured" else SAME_MODEL) for start in figures.get("starts", ["model"])
        ]
    if figures["long_term_average_c_t"] is not None:
        carbon, area = number(figures["long_term_average_c_t"], 2), number(figures["long_term_area_ha"], 2)
        lines.append(tr("Long-term average: {carbon} t C on {area} ha.", carbon=carbon, area=area))
    return [*lines, tr(REGROWTH)] if figures.get("harvests") else lines


def growth_warnings(used: Iterable[Model]) -> list[str]:
    models = list(used)
    ids = sorted({model.id for model in models if model.built_in and model.kind == "curve"})
    borrowed = tr("The growth is borrowed from other forests: {ids}. A curve fitted to yours is better.", ids=ids)
    return [*bias_warnings(models), *([borrowed] if ids else [])]


def curve_advice(projection: Projection, visits: int) -> list[str]:
    """`visits` is the most that a stand of the table had."""
    curves = projection.curves
    borrowed = np.isin(curves.curve, [i for i, curve in enumerate(curves.curves) if curve.equations.model.built_in])
    lines = growth_warnings(projection.models())
    of_a_type = (
        curves.age[borrowed & (curves.inventory.type_of_row == each)]
        for each in np.unique(curves.inventory.type_of_row)
    )
    if borrowed.any() and (visits > 1 or any(map(could_give_a_curve, of_a_type))):
        lines.append(tr(COULD_FIT))
    return lines


def change_table(figures: ChangeTotals) -> Table:
    rows: list[list[object]] = [
        [tr("Stock at the start"), None, figures["before_c_t"]],
        [tr("Change on the same area"), figures["kept_ha"], figures["change_c_t"]],
        [tr("Estimated by different methods"), figures.get("method_ha", 0), figures.get("method_c_t", 0)],
        [tr("Area added"), figures["added_ha"], figures["added_c_t"]],
        [tr("Area removed"), figures["removed_ha"], figures["removed_c_t"]],
        [tr("Not estimated on one or both dates"), figures["not_estimated_ha"], figures["not_estimated_c_t"]],
        [tr("Stock at the end"), None, figures["after_c_t"]],
        [tr("Change on the same area, per year"), figures["dated_ha"], figures["change_c_t_year"]],
    ]
    return Table([tr("Part"), tr("Area (ha)"), tr("Carbon (t C)")], rows)


def match_line(method: str) -> str:
    return tr("Stands are matched by overlay.") if method == "overlay" else tr("Stands are matched by id.")


def change_lines(change: Change) -> list[str]:
    labels = change.layer.table["stand"]
    return [*problem_lines(change.notes, lambda row: labels[row]), "", *to_lines([change_table(change.totals)])]


def difference_lines(error: ChangeError | None) -> list[str]:
    if not error:
        return []
    shown = {name: number(cast(float | None, value), 0) for name, value in error.items()}
    lines = [tr("The change on the same area is {difference_c_t} t C.", **shown)]
    if error["sampling_confidence"]:
        message = tr(
            "Its sampling error at {level} %, as two independent samples, is ± {half_width_c_t} t C ({percent} %), and "
            "the conservative change is {conservative_c_t} t C. Pairs of permanent plots give a smaller error.",
            level=error["sampling_confidence"],
            percent=number(error["error_pct"], 1),
            **shown,
        )
        lines.append(message)
    if error["model_confidence"]:
        message = tr(
            "Its model interval at {level} % is {low_c_t} to {high_c_t} t C if the models err alike on both dates, and "
            "± {unrelated_c_t} t C if their errors are unrelated.",
            level=error["model_confidence"],
            **shown,
        )
        lines.append(message)
    return lines
