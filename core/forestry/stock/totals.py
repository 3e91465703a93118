"""The totals of a result, with what they leave out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...ground.codes import STATUS_NAMES


def total(values: np.ndarray) -> float | None:
    """The sum of what is known; NULL, not zero, if nothing is."""
    return None if np.isnan(values).all() else float(np.nansum(values))


def totals(columns: Mapping[str, Any] | pd.DataFrame) -> dict[str, Any]:
    area, carbon, co2e = (np.asarray(columns[name], dtype=float) for name in ("c_area_ha", "c_t", "co2e_t"))
    status, counted = pd.Series(columns["c_status"]).value_counts(), ~np.isnan(carbon)
    stock, hectares = total(carbon), total(area[counted])
    return {
        "stands": len(area),
        **{f"stands_{name}": int(status.get(name, 0)) for name in STATUS_NAMES},
        "stands_left_out": int((~counted).sum()),
        "stands_without_area": int(np.isnan(area).sum()),
        "area_ha": hectares,
        "area_left_out_ha": float(np.nansum(area[~counted])),
        "total_c_t": stock,
        "total_co2e_t": total(co2e),
        "mean_c_tha": stock / hectares if stock is not None and hectares else None,
    }
