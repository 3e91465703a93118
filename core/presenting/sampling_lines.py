"""A sample in the log: its errors, and the heights that were filled."""

from ..forestry.sampling.errors import ErrorRow, Sampling, main_rows
from ..forestry.sampling.pairs import PlotChange, estate_row
from ..forestry.sampling.plot_stock import Plots
from ..forestry.sampling.tally import FilledHeights
from ..ground.language import N_, number, tr
from .document import Table, to_lines
from .stock_lines import problem_lines

_LEVELS = {
    "stratum": N_("Stratum"),
    "simple": N_("Estate, simple"),
    "stratified": N_("Estate, stratified"),
    "ar-tool14": N_("With the raster, AR-TOOL14"),
    "assisted": N_("With the raster"),
}


def errors_table(rows: list[ErrorRow]) -> Table:
    rows = main_rows(rows)
    unit = "t C/ha" if rows[0]["quantity"] == "c_tha" else "m³/ha"
    header = [tr("Stratum"), tr("Plots"), tr("Area (ha)"), tr("Mean ({unit})", unit=unit), tr("Error (%)")]
    header += [tr("Conservative mean"), tr("Plots needed")]
    cells = [
        [
            row["name"] or tr(_LEVELS[row["level"]]),
            row["plots"],
            row["area_ha"],
            row["mean"],
            row["error_pct"],
            row["safe_mean"],
            row["needed"],
        ]
        for row in rows
    ]
    return Table(header, cells)


def error_lines(sampling: Sampling) -> list[str]:
    rows = main_rows(sampling["rows"])
    if not rows:
        return [tr("No plot was estimated, so there is no sampling error.")]
    estate, strata = rows[-1], [row for row in rows if row["level"] == "stratum"]
    form = tr("the forester's form, with the finite-population term") if sampling["forester"] else "CDM AR-TOOL14"
    lines = []
    if single := [row["name"] for row in strata if row["note"] == "one_plot"]:
        message = tr(
            "These strata have one plot, so their error and the stratified one are unknown: {names}. "
            "Measure more plots, or merge strata.",
            names=single,
        )
        lines.append(message)
    if lone := [row["name"] for row in strata if row["note"] == "one_stand"]:
        message = tr(
            "In these strata one stand has plots and others take its mean, so the error is unknown: {names}. Measure "
            "plots in a second stand.",
            names=lone,
        )
        lines.append(message)
    if sampling.get("borrowed_ha"):
        message = tr(
            "{area} ha have no plot and take their stratum's mean; how much stands differ is part of the error.",
            area=number(sampling["borrowed_ha"], 2),
        )
        lines.append(message)
    if len(strata) > 1 and estate["level"] == "simple":
        lines.append(tr("The strata have no areas, so only the simple estimate is given."))
    if estate["error_pct"] is not None:
        verdict = (
            tr("The 10 % precision is met.") if estate["meets_10"] == "yes" else tr("The 10 % precision is not met.")
        )
        error = tr(
            "Sampling error at {confidence} % ({form}): {error} %.",
            confidence=sampling["confidence"],
            form=form,
            error=number(estate["error_pct"], 2),
        )
        lines.append(f"{error} {verdict}")
    if estate["quantity"] == "c_tha" and estate["safe_total"] is not None:
        lines.append(
            tr(
                "The sample gives {total} t C on {area} ha; less {discount} % of the half-width, the conservative "
                "figure is {safe} t C.",
                total=number(estate["total"], 2),
                area=number(estate["area_ha"], 2),
                discount=estate["disc_pct"],
                safe=number(estate["safe_total"], 2),
            )
        )
    if sampling["plots_left_out"]:
        lines.append(tr("Plots left out of the sample: {count}. This can bias it.", count=sampling["plots_left_out"]))
    return lines


def height_lines(heights: FilledHeights | None) -> list[str]:
    if not heights or not heights["filled"]:
        return []
    share = number(100 * heights["filled"] / heights["stems"], 1)
    lines = [tr("Heights filled from a fit: {filled} of {stems} stems ({share} %).", share=share, **heights)]
    for fit in heights["fits"][:10]:
        coefficients = "; ".join(f"{name} = {value:.6g}" for name, value in fit["coefficients"].items())
        lines.append(
            f"ht = {fit['formula']}; {coefficients}; n = {fit['n']}; "
            f"R² {number(fit['r2'], 3)}; Syx {number(fit['syx_pct'], 1)} %"
        )
    return lines


def sample_lines(plots: Plots, heights: FilledHeights | None, sampling: Sampling) -> list[str]:
    estimated = int(plots.usable.sum())
    return [
        *problem_lines(plots.notes, plots.label),
        *height_lines(heights),
        tr("Plots: {estimated} estimated, {failed} failed.", estimated=estimated, failed=plots.notes.size - estimated),
        *(["", *to_lines([errors_table(sampling["rows"])])] if sampling["rows"] else []),
        *error_lines(sampling),
    ]


AS_SAMPLED = N_("The sampling error is that of the stands as they were measured.")


def paired_lines(change: PlotChange) -> list[str]:
    if (row := estate_row(change)) is None:
        return [tr("No plot was estimated on both visits, so there is no change.")]
    unit = "t C/ha" if row["quantity"] == "dc_tha" else "m³/ha"
    lines = [
        tr(
            "Change on {count} pairs of plots: {mean} {unit}.",
            count=row["plots"],
            mean=number(row["mean"], 3),
            unit=unit,
        )
    ]
    if years := change["years"]:
        lines.append(
            tr("Years between the visits: {span}.", span=" – ".join(dict.fromkeys(number(each, 1) for each in years)))
        )
    if row["error_pct"] is None:
        return [*lines, tr("Its error is not known, since a stratum has too few pairs.")]
    error = tr(
        "Its sampling error at {level} % is {error} %, against {unpaired} % as two independent samples. Less "
        "{discount} % of the half-width, the conservative change is {safe} {unit}.",
        level=change["confidence"],
        error=number(row["error_pct"], 2),
        unpaired=number(change["unpaired_pct"][row["quantity"]], 2),
        discount=row["disc_pct"],
        safe=number(row["safe_mean"], 3),
        unit=unit,
    )
    totals = {
        name: number(value, 2)
        for name, value in (("total", row["total"]), ("safe", row["safe_total"]), ("area", row["area_ha"]))
    }
    whole = tr("On {area} ha that is {total} t C, or conservatively {safe} t C.", **totals)
    return [*lines, error, *([whole] if row["total"] is not None and row["quantity"] == "dc_tha" else [])]
