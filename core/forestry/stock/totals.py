"""The totals of a result, with what they leave out."""

from collections.abc import Iterable, Mapping
from typing import TypedDict

import numpy as np
import pandas as pd

from ...ground.fields import FOOTINGS, LAND_CLASSES


def total(values: np.ndarray) -> float | None:
    """The sum of what is known; NULL, not zero, if nothing is."""
    return None if np.isnan(values).all() else float(np.nansum(values))


class Portion(TypedDict):
    stands: int
    area_ha: float
    c_t: float


class Totals(TypedDict):
    stands: int
    stands_ok: int
    stands_warning: int
    stands_failed: int
    stands_left_out: int
    stands_without_area: int
    area_ha: float | None
    area_left_out_ha: float | None
    total_c_t: float | None
    total_co2e_t: float | None
    # Of the forest: all but the land of the class `other`.
    mean_c_tha: float | None
    # An older record has none of the rest.
    forest_ha: float | None
    by_basis: dict[str, Portion]
    by_land: dict[str, Portion]
    # In ISO form, and the hectares of trees that have none.
    first_date: str | None
    last_date: str | None
    undated_ha: float
    dead_c_t: float | None
    litter_c_t: float | None


UNSTATED = "unstated"


def totals(columns: Mapping[str, np.ndarray] | pd.DataFrame) -> Totals:
    area, carbon, co2e = (np.asarray(columns[name], dtype=float) for name in ("c_area_ha", "c_t", "co2e_t"))
    statuses = pd.Series(columns["c_status"]).value_counts()
    counted = ~np.isnan(carbon)
    stock, hectares = total(carbon), total(area[counted])
    by_basis, by_land = (
        _parts(np.asarray(columns[name])[counted], area[counted], carbon[counted], order)
        for name, order in (("c_basis", FOOTINGS), ("c_land", LAND_CLASSES))
    )
    has_figure = np.asarray(columns["c_status"]) != "failed"
    dates = sorted(filter(None, pd.unique(np.asarray(columns["c_date"])[has_figure])))
    is_undated = counted & pd.isna(np.asarray(columns["c_date"])) & (carbon > 0)
    is_undated[is_undated] = np.asarray(columns["c_basis"])[is_undated] != "default"
    forest, mean = forest_mean(by_land)
    dead, litter = (total(np.asarray(columns[name])) if name in columns else None for name in ("c_dead_t", "c_litt_t"))
    return Totals(
        stands=len(area),
        stands_ok=int(statuses.get("ok", 0)),
        stands_warning=int(statuses.get("warning", 0)),
        stands_failed=int(statuses.get("failed", 0)),
        stands_left_out=int((~counted).sum()),
        stands_without_area=int(np.isnan(area).sum()),
        area_ha=hectares,
        area_left_out_ha=float(np.nansum(area[~counted])),
        total_c_t=stock,
        total_co2e_t=total(co2e),
        mean_c_tha=mean,
        forest_ha=forest,
        by_basis=by_basis,
        by_land=by_land,
        first_date=dates[0].isoformat() if dates else None,
        last_date=dates[-1].isoformat() if dates else None,
        undated_ha=float(area[is_undated].sum()),
        dead_c_t=dead,
        litter_c_t=litter,
    )


def _parts(labels: np.ndarray, area: np.ndarray, carbon: np.ndarray, order: Iterable[str]) -> dict[str, Portion]:
    which, names = pd.factorize(labels)
    parts = {}
    for name in (*order, UNSTATED):
        rows = which == (-1 if name == UNSTATED else list(names).index(name) if name in names else -2)
        if rows.any():
            parts[name] = Portion(
                stands=int(rows.sum()), area_ha=float(area[rows].sum()), c_t=float(carbon[rows].sum())
            )
    return parts


def forest_mean(by_land: Mapping[str, Portion]) -> tuple[float | None, float | None]:
    """The forest's hectares, and its t C/ha."""
    forest = [part for name, part in by_land.items() if name != "other"]
    area = sum(part["area_ha"] for part in forest)
    return area if by_land else None, sum(part["c_t"] for part in forest) / area if area else None


def split_figures(figures: Totals) -> dict[str, float | None]:
    """Each part's carbon and area under a name of its own, such as `measured_c_t` and `native_ha`."""
    found: dict[str, float | None] = {}
    for parts, names in ((figures["by_basis"], FOOTINGS), (figures["by_land"], LAND_CLASSES)):
        for name in names:
            part = parts.get(name, Portion(stands=0, area_ha=0.0, c_t=0.0))
            found |= {f"{name}_c_t": part["c_t"] if parts else None, f"{name}_ha": part["area_ha"] if parts else None}
    del found["no_trees_c_t"]
    return found
