"""Cells as text."""

import numpy as np
import pandas as pd

from .arrays import cells
from .numbers import distinct_cells


def read_texts(column: pd.Series) -> np.ndarray:
    """Trimmed text, with a whole number written without its decimal."""
    which, distinct = distinct_cells(column)
    texts = np.array(
        [cell.strip() if isinstance(cell, str) else _written(cell) for cell in distinct] + [""], dtype=object
    )
    texts[(texts == "") | (texts == "-")] = None
    return texts[which]


def _written(cell: object) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def as_text(column: pd.Series) -> np.ndarray:
    return np.array([None if cell is None else _written(cell) for cell in cells(column)], dtype=object)
