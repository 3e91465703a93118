"""Stocks on other days than their measurements', with what each was made from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...tables.arrays import blank
from ..stock.evaluate import Stock
from ..stock.parts import joined


@dataclass
class Figures:
    stock: Stock
    # The measured row whose error each shares, or -1.
    source: np.ndarray
    # The growth model whose error each takes, as its id or None, and the share of the figure that is not its growth.
    growth_model: np.ndarray
    kept: np.ndarray
    # The day that each holds for, and the stand's age then.
    day: np.ndarray
    age: np.ndarray
    # The visit that each was carried from, or -1.
    visit: np.ndarray

    @classmethod
    def of(cls, stock: Stock) -> "Figures":
        size = stock.notes.size
        plain = replace(stock, applied=[], stored_ids=stock.model_ids())
        return cls(
            plain, np.full(size, -1), np.full(size, None), np.ones(size), blank(size), blank(size), np.full(size, -1)
        )

    @classmethod
    def joined(cls, size: int, parts: Sequence[tuple["Figures", np.ndarray]]) -> "Figures":
        """Each part with the places that it fills."""
        whole = cls.of(joined(size, [(part.stock, places) for part, places in parts]))
        for part, places in parts:
            for name in ("source", "growth_model", "kept", "day", "age", "visit"):
                getattr(whole, name)[places] = getattr(part, name)
        return whole

    def scale(self, ratio: np.ndarray | float) -> None:
        """Every pool alike. A row whose notes fail it has no figure."""
        ratio = np.where(self.stock.notes.failed(), np.nan, ratio)
        self.stock = replace(self.stock, values={name: values * ratio for name, values in self.stock.values.items()})
