"""The totals of a result, with what they leave out."""

from collections.abc import Mapping
from typing import TypedDict

import numpy as np
import pandas as pd


def total(values: np.ndarray) -> float | None:
    """The sum of what is known; NULL, not zero, if nothing is."""
    return None if np.isnan(values).all() else float(np.nansum(values))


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
    mean_c_tha: float | None


def totals(columns: Mapping[str, np.ndarray] | pd.DataFrame) -> Totals:
    area, carbon, co2e = (np.asarray(columns[name], dtype=float) for name in ("c_area_ha", "c_t", "co2e_t"))
    statuses = pd.Series(columns["c_status"]).value_counts()
    counted = ~np.isnan(carbon)
    stock, hectares = total(carbon), total(area[counted])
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
        mean_c_tha=stock / hectares if stock is not None and hectares else None,
    )
