"""A projection of a result starts from that result's figures, however they were made."""

from dataclasses import replace

import numpy as np

from ...forestry.catalogue.library import Catalogue
from ...forestry.catalogue.species import SpeciesList
from ...forestry.inventory.stands import Stands
from ...forestry.stock.evaluate import Stock, evaluate
from ...forestry.stock.parts import stock_of_result
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.text import as_number
from ...tables.layer import Layer
from ..declarations.typed import ProjectOptions
from ..job import Job
from .record import with_recorded_options

# Where a projection ended, by the variable that the next one starts from.
_ENDS = {"age": "age_proj", "ba": "ba_m2ha", "site": "site_m", "measured": "date_proj"}
# What made the result's stock, beside its models.
_INHERITED = ("species", "pools", "region", "zone", "biome", "species_map", "set")


def is_projection(layer: Layer, options: ProjectOptions) -> bool:
    """An estimate for a common date is one too."""
    has_ends = set(_ENDS.values()) <= set(layer.table.columns) or "c0_date" in layer.table
    return layer.is_result and has_ends and "age" not in options.field


def resuming(
    job: Job, layer: Layer, catalogue: Catalogue, options: ProjectOptions
) -> tuple[ProjectOptions, Stock | None]:
    """The options with the result's own, and its stock: None for plain stands, or if another stock is asked for."""
    if not layer.is_result or "c_model" not in layer.table:
        return options, None
    record = layer.record or {}
    pools = record.get("pools") or options.pools or "total"
    asks_anew = options.model or options.set or options.table is not None or options.pools not in (None, pools)
    names_a_curve = options.growth_model and catalogue.get(options.growth_model).kind == "curve"
    if is_projection(layer, options):
        if options.draws or options.pools not in (None, pools):
            raise _no_interval(layer)
        job.say(tr("{file} is a projection; this one starts where it ended.", file=layer.name))
        options = _from_its_end(layer, options)
    elif options.start == "model" or (options.growth_model and not options.start and not names_a_curve):
        return options, None
    elif asks_anew or "g_model" in layer.table:
        job.warn(
            tr("{file} is estimated afresh with this run's options, so the start is not its figure.", file=layer.name)
        )
        return options, None
    recorded = {name: value for name, value in record.get("options", {}).items() if name in _INHERITED}
    # A factor's column may have been left behind, as by a field sheet.
    recorded["set"] = {
        name: value
        for name, value in recorded.get("set", {}).items()
        if as_number(value) is not None or value in layer.table
    }
    if not _is_known(recorded.get("species")):
        del recorded["species"]
    return with_recorded_options(recorded | {"pools": pools}, options), stock_of_result(layer, pools)


def _is_known(species: str | None) -> bool:
    """A name that only the user's model knew would be refused without that model."""
    known = SpeciesList()
    return not species or bool(known.find(species) or known.bare_genus(species))


def _from_its_end(layer: Layer, options: ProjectOptions) -> ProjectOptions:
    # The other measures are those of the first date.
    stale = dict.fromkeys(("dap", "cap", "dg", "ht", "volume", "planted"), "")
    ends = stale | {"hdom": "hdom_m" if "hdom_m" in layer.table else ""} | _ENDS
    if "c0_date" in layer.table:
        ends = stale | {"hdom": "", "ba": "", "age": "age_proj", "measured": "c_date"}
    return replace(options, field={**ends, **options.field}, age_unit="years", site_age=None)


def starting_from(
    stands: Stands, stored: Stock, catalogue: Catalogue, options: ProjectOptions
) -> tuple[Stands, Stock | None]:
    """No stock where an estimate gives the stored one back, since an estimate can be traced and simulated."""
    if not is_projection(stands.layer, replace(options, field={})) and not stands.inventory.age_doubt:
        again = evaluate(stands.inventory, catalogue, stored.pools, options.zone)
        if np.allclose(again.values["c_tha"], stored.values["c_tha"], rtol=1e-5, equal_nan=True):
            return stands, None
    if options.draws:
        raise _no_interval(stands.layer)
    # A stand that has regrown still has the zeros of its measurement.
    notes = stands.inventory.notes.without(stored.values["c_tha"] > 0, ("no_trees", "not_measured", "doubtful_zero"))
    notes.add("no_trees", stored.notes.has("no_trees") & ~notes.has("no_trees"))
    return replace(stands, inventory=replace(stands.inventory, notes=notes)), stored


def _no_interval(layer: Layer) -> InputError:
    message = tr(
        "{file} holds figures that cannot be worked out again from its columns, so it gives no interval and no other "
        "pools. Project the stands themselves.",
        file=layer.name,
    )
    return InputError(message)
