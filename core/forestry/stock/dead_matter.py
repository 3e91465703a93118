"""Dead wood and litter, beside the living trees."""

import numpy as np

from ...tables.arrays import blank
from .evaluate import Stock

# Of the trees' carbon, roots included: dead wood, and litter. CDM AR-TOOL12 v3.1.
SHARES = {
    "tropical-dry": (0.02, 0.04),
    "tropical-moist": (0.01, 0.01),
    "tropical-wet": (0.06, 0.01),
    "tropical-montane": (0.07, 0.01),
    "temperate": (0.08, 0.04),
}
DEAD_POOLS = ("c_dead_tha", "c_litt_tha")


def dead_matter_columns(stock: Stock, area: np.ndarray, climate: str) -> dict[str, np.ndarray]:
    """A default stock that has its own keeps them."""
    values = stock.values
    trees = values["c_tha"] if stock.pools == "total" else values["c_ag_tha"] + values["c_bg_tha"]
    columns = {}
    for name, share in zip(DEAD_POOLS, SHARES[climate], strict=True):
        own = values.get(name, blank(len(area)))
        columns[name] = np.where(np.isnan(own), share * trees, own)
    return columns | {name.removesuffix("ha"): columns[name] * area for name in DEAD_POOLS}
