"""A balance that opens with last year's published figures."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.fields import BALANCE
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.remarks import Remarked, Remarks
from ...tables.arrays import table_of
from ...tables.dates import date_option, day_of, to_dates
from ...tables.keys import keys_of
from ...tables.layer import Layer
from ..inventory.readings import Readings
from ..inventory.shape.groups import STAND_KEY
from ..inventory.shape.labels import shared_key
from ..inventory.stands import Stands
from ..stock.seal import edited_columns
from ..stock.stored import Result

# Any further apart, and growth would pass for a restatement.
_SAME_DATE_DAYS = 31
_MUCH = 1 / 3


class Opening(NamedTuple):
    # By row of the register. NaN for a stand that the result lacks.
    tonnes: np.ndarray
    # The rows of the result that have carbon and are not in the register.
    gone: np.ndarray


def published_opening(
    result: Result, stands: Stands, computed: np.ndarray, start: float, pools: str
) -> Remarked[Opening]:
    """The rows of one stand share its figure as they share `computed`, else as their areas."""
    remarks, ours, file = Remarks(), stands.inventory.readings, result.layer.name
    _require_alike(result, start, pools, remarks)
    names = shared_key(ours, result.readings, (stands.layer.name, file))
    if not names:
        raise InputError(
            tr("The register and {file} both need an id column. Name it with --field id=COLUMN.", file=file)
        )
    keys = [keys_of([side[name] for name in names]) for side in (ours, result.readings)]
    group, old = np.split(pd.factorize(np.concatenate(keys))[0] + 1, [ours.size])
    size, carbon = max(group.max(), old.max()) + 1, np.nan_to_num(result["c_t"])
    is_found = np.isin(group, old) & (group > 0)
    if not is_found.any():
        raise InputError(tr("No stand of {file} is in the register. Choose last year's result of it.", file=file))
    share = np.full(ours.size, np.nan)
    for weights in (computed, ours["area"], np.ones(ours.size)):
        with np.errstate(invalid="ignore"):
            share = np.where(np.isnan(share), weights / np.bincount(group, weights)[group], share)
    tonnes = np.where(is_found, share * np.bincount(old, carbon, size)[group], np.nan)
    return remarks.on(Opening(tonnes, np.flatnonzero((carbon != 0) & ~(np.isin(old, group) & (old > 0)))))


def _require_alike(result: Result, start: float, pools: str, remarks: Remarks) -> None:
    file, theirs = result.layer.name, result.record.get("pools") or pools
    if theirs != pools:
        raise InputError(
            tr("The two results cover different pools: {pools}. Estimate both with the same.", pools=[theirs, pools])
        )
    days = result.days()[(result["c_t"] > 0) & ~np.isnan(result.days())]
    # A stand that was held as it was measured keeps that date.
    if asked := result.record.get("balance", {}).get("to") or result.record.get("options", {}).get("date"):
        days = np.array([date_option(asked, "date")])
    if not len(days):
        remarks.warn(tr("{file} has no dates. It is taken as the stock at the start of the period.", file=file))
    elif (usual := float(np.median(days))) != start:
        message = tr(
            "{file} is of {theirs}, and the period starts at the end of {ours}. Give --from that day, or bring the "
            "result to it with --date.",
            file=file,
            theirs=day_of(usual),
            ours=day_of(start),
        )
        if abs(usual - start) > _SAME_DATE_DAYS:
            raise InputError(message)
        remarks.warn(message)
    if edited_columns(result.layer) is None:
        remarks.warn(
            tr("{file} was filtered or edited after its run. Its figures are taken as they are now.", file=file)
        )


def restated(flows: Mapping[str, np.ndarray], opening: Opening, notes: Notes) -> dict[str, np.ndarray]:
    published = np.nan_to_num(opening.tonnes)
    difference = flows["open_t"] - published
    # A file may keep fewer digits than the calculation.
    is_rounding = np.abs(difference) < 1e-9 * published
    notes.add("not_in_opening", np.isnan(opening.tonnes) & (flows["open_t"] > 0))
    notes.add("much_restated", np.abs(difference) > _MUCH * np.maximum(flows["open_t"], opening.tonnes))
    return {**flows, "open_t": published, "restated_t": flows["restated_t"] + np.where(is_rounding, 0, difference)}


def with_gone_stands(layer: Layer, readings: Readings, result: Result, gone: np.ndarray, day: float) -> Layer:
    """A row for each stand that left the register with no event, so that the opening total is the published one."""
    if not len(gone):
        return layer
    carbon, nothing, notes = result["c_t"][gone], np.zeros(len(gone)), Notes(len(gone))
    notes.add("not_in_register", np.arange(len(gone)))
    columns = {
        readings.columns[name].kept_as or readings.columns[name].name: result.readings[name][gone]
        for name in (*STAND_KEY, "species")
        if name in readings.columns
    }
    amounts = (*(field.name for field in BALANCE), "c_area_ha", "c_tha", "c_t", "co2e_tha", "co2e_t", "dc_t", "dco2e_t")
    columns |= dict.fromkeys(amounts, nothing) | {"open_t": carbon, "restated_t": -carbon}
    columns |= {"c_status": notes.statuses(), "c_notes": notes.texts(), "c_land": result.texts("c_land")[gone]}
    return layer.with_rows(table_of(columns | {"c_date": to_dates(nothing + day)}))
