"""A projection or a change in the log."""

from ..forestry.growth.change import Change, ChangeTotals
from ..forestry.growth.projection import ProjectionTotals
from ..ground.language import N_, number, tr
from .document import Table, to_lines
from .stock_lines import problem_lines

SAME_MODEL = N_(
    "The start of a change is the growth model's own figure at the present age, which differs from a direct estimate."
)
REGROWTH = N_(
    "A cut stand regrows at once, on the same curve and site as the present one. Harvested wood, stumps and old roots "
    "are not counted. The long-term average is the mean of one cycle's yearly stocks, with the zero that the cut "
    "leaves."
)


def projection_lines(figures: ProjectionTotals) -> list[str]:
    lines = []
    if figures["change_c_t"] is not None:
        carbon, co2e = number(figures["change_c_t"], 2), number(figures["change_co2e_t"], 2)
        lines += [tr("Change: {carbon} t C, {co2e} t CO₂eq.", carbon=carbon, co2e=co2e), tr(SAME_MODEL)]
    if figures["long_term_average_c_t"] is not None:
        carbon, area = number(figures["long_term_average_c_t"], 2), number(figures["long_term_area_ha"], 2)
        lines.append(tr("Long-term average: {carbon} t C on {area} ha.", carbon=carbon, area=area))
    return [*lines, tr(REGROWTH)] if figures.get("harvests") else lines


def change_table(figures: ChangeTotals) -> Table:
    rows: list[list[object]] = [
        [tr("Stock at the start"), None, figures["before_c_t"]],
        [tr("Change on the same area"), figures["kept_ha"], figures["change_c_t"]],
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
