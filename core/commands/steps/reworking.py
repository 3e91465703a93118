"""Reads one stand of a result again, as its run read it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...forestry.catalogue.library import Catalogue
from ...forestry.stock.origins import Origin
from ...forestry.stock.reworked import Reworked, rework
from ...forestry.stock.stored import Result
from ...ground.errors import StandCarbonError
from ...ground.text import as_number
from ...ground.variables import TREE_MEASURES
from ..declarations.typed import EstimateOptions
from ..job import Job
from .models import restore_models
from .stands import read_stands, read_tables

# What decided the stock, beside the columns.
_RECORDED = ("model", "species", "pools", "region", "zone", "biome", "species_map", "set", "decimal")


def rework_stand(job: Job, result: Result, row: int) -> tuple[Reworked, Catalogue]:
    """Alone at first; with its whole table if that gives another figure, as it may for a stand on several rows."""
    record, quiet = result.record, Job(job.command, job.door)
    recorded = {name: value for name, value in record.get("options", {}).items() if name in _RECORDED}
    recorded["set"] = {
        k: v for k, v in recorded.get("set", {}).items() if as_number(v) is not None or v in result.layer.table
    }
    per = {
        name: basis
        for shape in record.get("shapes", [])
        for name, basis in shape["per"].items()
        if "mapping" in record and "source_mapping" not in record
    }
    options = EstimateOptions(input=result.layer, rows="stands", per=per, age_unit=result.age_unit, **recorded)
    catalogue = Catalogue()
    restore_models(catalogue, record)
    if options.model not in catalogue.models:
        options = replace(options, model=None)
    expected = result["c0_tha" if "c0_tha" in result.layer.table else "c_tha"][row]
    reworked = Reworked([], None, None, [])
    for layer, place in ((result.layer.take(np.array([row])), 0), (result.layer, row)):
        # Its columns may no longer make a table of stands; the stored figure is then all that there is to show.
        with suppress(StandCarbonError):
            stands = read_stands(quiet, read_tables(quiet, layer, options), catalogue, options)
            if len(stands.layer) == len(layer):
                reworked = rework(stands, place, catalogue, record.get("pools") or "total", options.zone, expected)
        if reworked.worked or not {"mixed_stand", "area_shared"} & dict(result.notes_of(row)).keys():
            break
    if "source_mapping" in record:
        reworked = replace(reworked, labels=_from_plots(reworked.labels), inputs=_from_plots(reworked.inputs))
    return reworked, catalogue


def _from_plots(origins: list[Origin]) -> list[Origin]:
    """The run wrote these columns itself."""
    return [
        Origin(each.variable, "plots", as_number(each.cell))
        if each.how == "read" and each.column == each.variable and each.variable in (*TREE_MEASURES, "age")
        else each
        for each in origins
    ]
