"""A balance as tables to read."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from ..forestry.mapping.statement import statement
from ..forestry.stock.stored import Result
from ..forestry.stock.totals import total
from ..forestry.textbook.fire import WARMING
from ..ground.fields import BALANCE, FLOWS, FOOTINGS, IN_CO2, LAND_CLASSES
from ..ground.language import N_, day, number, tr
from .document import Block, Table, Text, to_lines
from .stock_lines import part_name

NO_STANDARD = N_(
    "The layout follows IPCC 2006, volume 4, equations 2.9 to 2.14. It claims compliance with no standard or credit "
    "scheme."
)
_SIGNS = {"open_t": 1, **FLOWS, "unest_t": 1, "close_t": 1}
_LABELS = {field.name: field.label for field in BALANCE}
_SHOWN_IF_ANY = ("restated_t", "land_in_t", "land_out_t", "unest_t")

_EVENT_NAMES = {
    "harvest": N_("Harvest"),
    "thinning": N_("Thinning"),
    "fire": N_("Fire"),
    "loss": N_("Other losses"),
    "planting": N_("Planting"),
    "bought": N_("Land in"),
    "sold": N_("Land out"),
}


def statement_lines(table: pd.DataFrame) -> list[tuple[str, str, int]]:
    """The column, label and sign of each line that is worth showing."""
    return [
        (name, tr(_LABELS[name]), sign)
        for name, sign in _SIGNS.items()
        if name not in _SHOWN_IF_ANY or table[name].abs().max() >= 0.5
    ]


def period_line(result: Result) -> str:
    if not (period := result.record.get("balance")):
        return tr("Period: not given.")
    first, last = (date.fromisoformat(period[name]) for name in ("from", "to"))
    return tr("Period: {first} to {last}.", first=day(first + timedelta(days=1)), last=day(last))


def estate_table(result: Result, is_narrow: bool = False) -> Table:
    """Planted and native land apart, in whole tonnes. Losses have their sign, so that each column adds up."""
    estate, lands = statement(result, {}), statement(result, {"land": result.texts("c_land")})
    lands = lands[lands[list(_SIGNS)].abs().sum(axis=1) > 0].sort_values("land", ascending=False)
    lands = lands[:0] if is_narrow else lands
    rows: list[list[object]] = [
        [label, *(round(sign * each) for each in (*lands[name], estate[name][0], estate[IN_CO2[name]][0]))]
        for name, label, sign in statement_lines(pd.concat([lands, estate]))
    ]
    header = [f"{part_name(land, LAND_CLASSES)} (t C)" for land in lands.land]
    totals = ["t C", "t CO₂eq"] if is_narrow else [f"{tr('Total')} (t C)", f"{tr('Total')} (t CO₂eq)"]
    return Table(["", *header, *totals], rows, last_is_total=True)


def gases_lines(result: Result) -> list[str]:
    gases = result["fire_co2e"][np.nan_to_num(result["fire_t"]) > 0]
    unknown = tr("Burnt stands whose CH₄ and N₂O are not known: {count}.", count=int(np.isnan(gases).sum()))
    lines = [unknown] if np.isnan(gases).any() else []
    if np.isnan(gases).all():
        return lines
    methane, nitrous = WARMING[result.record.get("balance", {}).get("warming", "verra")]
    return [
        tr(
            "Beside the balance, fire gave off {gases} t CO₂eq of CH₄ and N₂O (CDM AR-TOOL08 v4, with warming "
            "potentials of {methane} and {nitrous}).",
            gases=number(total(result["fire_co2e"]), 1),
            methane=methane,
            nitrous=nitrous,
        ),
        *lines,
    ]


def scope_lines(result: Result) -> list[str]:
    """What the figures leave out."""
    lines, is_unknown = [], np.isnan(result["dc_t"] + result["restated_t"])
    if is_unknown.any():
        message = tr(
            "Stands with an incomplete balance: {count} ({area} ha). Only their known lines are counted.",
            count=int(is_unknown.sum()),
            area=number(float(np.nansum(result["c_area_ha"][is_unknown])), 2),
        )
        lines.append(message)
        lines += [] if result.record.get("options", {}).get("fill") else [tr("Filling may complete them.")]
    if age := result.record.get("options", {}).get("min_age"):
        lines.append(tr("Stands under {age} years are counted as zero.", age=age))
    return lines


def footing_table(result: Result) -> Table:
    """How much of the growth and of the closing stock was measured."""
    basis, growth, between = result.footings(), np.nan_to_num(result["growth_t"]), np.nan_to_num(result["growth_v_t"])
    closing = np.nan_to_num(result["close_t"])
    parts = [
        (tr("Growth between two visits"), between.sum(), growth.sum()),
        (tr("Growth from a curve"), (growth - between).sum(), growth.sum()),
        *(
            (f"{tr('Closing stock')}: {tr(label).lower()}", closing[basis == name].sum(), closing.sum())
            for name, label in FOOTINGS.items()
            if closing[basis == name].any()
        ),
    ]
    return Table(
        ["", "t C", "%"],
        [[label, round(part), 100 * part / whole if whole else None] for label, part, whole in parts],
        1,
    )


def balance_lines(result: Result) -> list[str]:
    estate = statement(result, {}).iloc[0]
    if np.isnan(result["dc_t"]).all():
        return scope_lines(result)
    net = tr(
        "Growth less harvest, fire and other losses: {carbon} t C, {co2e} t CO₂eq.",
        carbon=number(estate["dc_t"], 2),
        co2e=number(estate["dco2e_t"], 2),
    )
    tables = to_lines([estate_table(result), footing_table(result)])
    return [period_line(result), "", *tables, net, *gases_lines(result), *scope_lines(result)]


def events_table(result: Result, stand: str | None = None) -> list[Block]:
    """Those of the period, or of one stand in it."""
    rows = [
        [
            date.fromisoformat(each["date"]),
            each["stand"],
            tr(_EVENT_NAMES[each["kind"]]),
            None if each["share"] is None else 100 * each["share"],
        ]
        for each in result.record.get("balance", {}).get("events") or []
        if stand in (None, each["stand"])
    ]
    table = Table([tr("Date"), tr("Stand"), tr("Event"), tr("% of its stock")], rows, 1)
    return [table, Text(tr("The register's own planting and cutting dates count too."), "note")] if rows else []
