"""Every stand's figure for one result: as it was measured or on a common date, and filled if that is asked."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from ...ground.notes import values_of
from ...tables.arrays import blank, pick
from ...tables.dates import to_dates
from ...tables.layer import Record
from ..catalogue.library import Catalogue
from ..inventory.inventory import stacked
from ..inventory.land import land_classes
from ..inventory.stands import Stands
from ..stock.defaults import DefaultChoices, Defaults
from ..stock.evaluate import Stock, evaluate
from ..stock.footing import Setting
from ..stock.parts import rows_of
from ..stock.stock_table import classes_in
from ..stock.trace import models_of, trace
from .curve import GrowthChoices
from .figures import Figures
from .history import History, Register
from .rotations import EVER
from .statuses import without_told_statuses


@dataclass(frozen=True)
class EstateChoices:
    growth: GrowthChoices = field(default_factory=GrowthChoices)
    defaults: DefaultChoices = field(default_factory=DefaultChoices)


def register_of(stands: Stands, catalogue: Catalogue, choices: GrowthChoices, stock: Stock | None = None) -> Register:
    """`stock` is that of the stands, where it does not come from their own measures."""
    inventory = stacked([stands.inventory, *(each for each, _ in stands.earlier)])
    stand = np.concatenate([np.arange(len(stands.inventory)), *(rows for _, rows in stands.earlier)])
    return Register(inventory, stock or evaluate(inventory, catalogue, choices.pools, choices.zone), stand)


def history_of(stands: Stands, register: Register, catalogue: Catalogue, choices: EstateChoices) -> History:
    table, classes = choices.defaults.table, np.full(len(stands.inventory), None)
    if table:
        classes = classes_in(table, stands.layer, stands.inventory.readings)
    defaults = Defaults(register.inventory, classes[register.stand], choices.defaults, register.stock.pools)
    inventory, stock = without_told_statuses(register.inventory, register.stock, register.stand, register.events)
    return History(replace(register, inventory=inventory, stock=stock), catalogue, choices.growth, defaults)


def whole_estate(history: History, size: int, day: float | None, fills: bool) -> Figures:
    """`size` is the number of stands."""
    stands = np.arange(size)
    if day is not None:
        return history.at(stands, np.full(size, day), fills)
    readings, lacks = history.inventory.readings, ~history.is_stocked & ~history.is_bare
    # An unmeasured stand is filled for the day of its row, else for that of the latest visit to any stand.
    days = np.where(np.isnan(history.day), np.nanmax(history.day[history.is_stocked], initial=EVER), history.day)
    has_dates = lacks & (days > EVER) & ~np.isnan(np.fmax(np.fmax(readings["planted"], readings["cut"]), history.day))
    is_undated = lacks & ~has_dates & np.isnan(readings["cut"])
    dated, undated, rest = (np.flatnonzero(each) for each in (has_dates, is_undated, ~has_dates & ~is_undated))
    measured = Figures.of(rows_of(history.base, rest))
    measured.source, measured.day = rest, history.day[rest]
    unknown = blank(len(undated))
    by_age = history.unmeasured(undated, unknown, unknown, fills, np.zeros(len(undated), dtype=bool))
    return Figures.joined(size, [(measured, rest), (history.at(dated, days[dated], fills), dated), (by_age, undated)])


def dated_columns(history: History, figures: Figures) -> dict[str, np.ndarray]:
    """Where each figure was carried from, and the age that it reached."""
    is_known = ~np.isnan(figures.stock.values["c_tha"])
    visit = np.where(is_known, figures.visit, -1)
    return {
        "age_proj": np.where(is_known, figures.age, np.nan),
        "c0_tha": pick(history.base.values["c_tha"], visit),
        "c0_date": to_dates(pick(history.day, visit)),
    }


def estate_trace(history: History, figures: Figures, growth_models: Collection[str | None] = ()) -> Record:
    """What the figures rest on, with the growth models and the default stocks that were used."""
    base, used = history.base, {*figures.growth_model, *growth_models}
    curves = [use for use in history.curves.applied() if use.equations.model.id in used]
    traced = trace(base, history.inventory)
    traced["models"] = models_of([*base.applied, *base.volume_models, *curves, *history.filler.applied])
    traced["defaults"] = [
        {"source": each.source, "class": each.name, **each.values} for each in history.filler.defaults.used.values()
    ]
    if (worked := traced["worked"]) and pick(
        figures.stock.values["c_tha"], np.array([min(worked["row"], len(figures.day))])
    )[0] != worked["results"]["c_tha"]:
        traced["worked"] = worked | {"area": None, "at_its_visit": True}
    return traced


def estate_setting(history: History, figures: Figures) -> Setting:
    """The land is as it was at the visit that the figure comes from."""
    rows = np.where(figures.visit >= 0, figures.visit, np.arange(len(figures.day)))
    return Setting(figures.day, land_classes(history.inventory)[rows])


def owned_area(history: History, figures: Figures, day: float | None) -> np.ndarray:
    """Notes the stands that are not wholly the estate's."""
    size = len(figures.day)
    owned = np.ones(size) if day is None else history.ownership.at(np.arange(size), day)
    figures.stock.notes.add("part_owned", owned < 1, values_of("share", np.round(owned[owned < 1], 4)))
    return np.asarray(history.inventory.readings["area"][:size] * owned)
