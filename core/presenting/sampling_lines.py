"""A sample in the log: its errors, and the heights that were filled."""

from collections.abc import Mapping
from typing import Any

from ..forestry.sampling.errors import Row, main_rows
from ..ground.language import N_, number, tr
from .document import Table

_LEVELS = {"stratum": N_("Stratum"), "simple": N_("Estate, simple"), "stratified": N_("Estate, stratified")}


def errors_table(rows: list[Row]) -> Table:
    rows = main_rows(rows)
    unit = "t C/ha" if rows[0]["quantity"] == "c_tha" else "m³/ha"
    header = [tr("Stratum"), tr("Plots"), tr("Area (ha)"), tr("Mean ({unit})", unit=unit), tr("Error (%)")]
    header += [tr("Conservative mean"), tr("Plots needed")]
    names = ("plots", "area_ha", "mean", "error_pct", "safe_mean", "needed")
    return Table(header, [[row["name"] or tr(_LEVELS[row["level"]]), *(row[name] for name in names)] for row in rows])


def error_lines(sampling: Mapping[str, Any]) -> list[str]:
    rows = main_rows(sampling["rows"])
    if not rows:
        return [tr("No plot was estimated, so there is no sampling error.")]
    estate, strata = rows[-1], [row for row in rows if row["level"] == "stratum"]
    form = tr("the forester's form, with the finite-population term") if sampling["forester"] else "CDM AR-TOOL14"
    lines = []
    if single := [row["name"] for row in strata if row["note"]]:
        message = tr(
            "These strata have one plot, so their error and the stratified one are unknown: {names}. "
            "Measure more plots, or merge strata.",
            names=single,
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
                "figure is {safe} t C. It weighs strata, so it can differ from the sum of the stands.",
                total=number(estate["total"], 2),
                area=number(estate["area_ha"], 2),
                discount=estate["disc_pct"],
                safe=number(estate["safe_total"], 2),
            )
        )
    if sampling["plots_left_out"]:
        lines.append(tr("Plots left out of the sample: {count}. This can bias it.", count=sampling["plots_left_out"]))
    return lines


def height_lines(heights: dict[str, Any] | None) -> list[str]:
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
