"""A calibration in the log and the report, from its part of the run record."""

from typing import cast

from ..forestry.sampling.errors import Sampling
from ..ground.language import N_, number, tr
from ..tables.layer import Record
from .document import Table

# Of the total. Less is rounding.
_AGREES = 0.001
STATISTICS = N_(
    "b1 is the raster's band 1. Over a plot or a cell, mean is its mean, square and cube are that mean's powers, "
    "p90 its 90th percentile, and cover the share above 2 m."
)


def fit_lines(fit: Record) -> list[str]:
    across, down = (number(each, 1) for each in fit["cell_m"])
    lines = [
        tr(
            "{raster} is summarised into cells of {across} × {down} m, for {count} plots of about {area} m².",
            raster=fit["raster"],
            across=across,
            down=down,
            count=fit["plots"],
            area=number(fit["plot_m2"], 0),
        )
    ]
    for each in fit["fits"]:
        constant, *slopes = each["coefficients"]
        terms = "".join(
            f" {'-' if b < 0 else '+'} {number(abs(b))} × {name}"
            for b, name in zip(slopes, fit["predictors"], strict=True)
        )
        lines.append((f"{each['stratum']}: " if each["stratum"] else "") + f"t C/ha = {number(constant)}{terms}")
    errors = {name: number(fit[name], 2) for name in ("rmse", "plain_rmse")}
    missed = (
        N_(
            "Leaving out whole stands, it misses a plot by {rmse} t C/ha (RMSE); the plots' mean misses by "
            "{plain_rmse}."
        )
        if fit["stands_left_out_whole"]
        else N_(
            "The plots are in under three stands, so they are left out one by one: it misses a plot by {rmse} t C/ha "
            "(RMSE), and the plots' mean by {plain_rmse}."
        )
    )
    bands = [f"b{band} = {name}" for band, name in fit["bands"].items() if name]
    lines += [" ".join([tr(STATISTICS), *([f"{'; '.join(bands)}."] if bands else [])])] if fit["predictors"] else []
    return [*lines, tr(missed, **errors)]


def cover_line(fit: Record) -> str:
    return tr(
        "{outside} % of the mapped area is outside the plots' range, and so extrapolated. The raster has no data on "
        "{missing} % of the stands that the plots speak for.",
        outside=number(fit["outside_pct"], 1),
        missing=number(fit["not_covered_pct"], 1),
    )


def estate_lines(sampling: Sampling) -> list[str]:
    *_, alone, tool, assisted = sampling["rows"]
    names = ("mean", "std_error", "error_pct")
    figures = {
        f"{level}_{name}": number(cast(Record, row)[name], 2)
        for level, row in (("alone", alone), ("tool", tool), ("own", assisted))
        for name in names
    }
    line = tr(
        "With the raster, the mean is {own_mean} t C/ha, with a standard error of {own_std_error} (± {own_error_pct} % "
        "at {level} %). From the plots alone it is {alone_mean}, with {alone_std_error} (± {alone_error_pct} %). "
        "AR-TOOL14's formula, which leaves no plot out, gives {tool_std_error} (± {tool_error_pct} %).",
        level=sampling["confidence"],
        **figures,
    )
    return [
        line,
        tr(
            "The plots alone are taken as a random sample of their strata; the plots command weighs each stand by its "
            "area."
        ),
        tr("This holds for plots that were placed without choosing. It leaves out the error of the tree models."),
    ]


def agreement_lines(fit: Record) -> list[str]:
    shown = {name: number(value, 0) for name, value in fit.items() if name.endswith("_c_t")}
    lines = [
        tr(
            "The estate's estimate is {assisted_c_t} t C; the stands add up to {stands_c_t}, and the map to {map_c_t}.",
            **shown,
        )
    ]
    parts = (
        (
            fit["own_plots_c_t"],
            N_(
                "The stands and the map differ from the estimate by {tonnes} t C, since a stand with two plots or "
                "more is corrected by them."
            ),
        ),
        (fit["stands_clipped_c_t"], N_("The stands gain {tonnes} t C, since a mean below zero is held at zero.")),
        (fit["map_clipped_c_t"], N_("The map gains {tonnes} t C, since a cell below zero is held at zero.")),
        (
            fit["map_c_t"] - fit["map_clipped_c_t"] - fit["stands_c_t"] + fit["stands_clipped_c_t"],
            N_(
                "The map differs from the stands by {tonnes} t C for its area: cells with no data, overlaps, or "
                "stated areas."
            ),
        ),
    )
    return [
        *lines,
        *(tr(why, tonnes=number(tonnes, 0)) for tonnes, why in parts if abs(tonnes) > _AGREES * fit["stands_c_t"]),
    ]


def forms_table(fit: Record) -> Table:
    rows = [
        [
            " + ".join(each["predictors"]) or tr("The plots' mean"),
            tr("By stratum") if each["by_stratum"] else "",
            each["rmse"],
            tr("chosen") if each["chosen"] else "",
        ]
        for each in sorted(fit["tried"], key=lambda each: each["rmse"])
    ]
    return Table([tr("Predictors"), "", tr("Left-out RMSE (t C/ha)"), ""], rows)
