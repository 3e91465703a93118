"""A yield table that stands where a formula would."""

from collections.abc import Mapping
from typing import Any

from .formula import Formula


class YieldTable(Formula):
    """Straight lines between the table's ages and sites, from zero at planting. Beyond the table, its edge is held."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self.ages, self.sites, self.values = table["age"], table.get("site", []), table["values"]
        self.names = {"age", "site"} if self.sites else {"age"}
        self.text = "table(age, site)" if self.sites else "table(age)"
        self.stepped = False

    @property
    def ranges(self) -> dict[str, list[float]]:
        return {name: [axis[0], axis[-1]] for name, axis in (("age", self.ages), ("site", self.sites)) if axis}

    def __call__(self, scope: Mapping[str, Any]) -> Any:
        import numpy as np

        by_site = [np.interp(scope["age"], [0, *self.ages], [0, *row]) for row in self.values]
        if not self.sites:
            return by_site[0]
        weights = (np.interp(scope["site"], self.sites, unit) for unit in np.eye(len(self.sites)))
        return sum(weight * values for weight, values in zip(weights, by_site, strict=True))
