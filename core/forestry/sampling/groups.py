"""Values of stems or plots, brought together by group."""

import numpy as np


def mean_by(group: np.ndarray, values: np.ndarray, weights: np.ndarray, size: int) -> np.ndarray:
    """The weighted mean of the known values of each group."""
    known = ~np.isnan(values) & (weights > 0)
    with np.errstate(invalid="ignore"):
        return np.bincount(group[known], (values * weights)[known], size) / np.bincount(
            group[known], weights[known], size
        )


def joined_by(texts: np.ndarray, group: np.ndarray, size: int) -> np.ndarray:
    """Each group's distinct names, as in "bef+soares2002". A text may be such a list already."""
    found: list[set[str]] = [set() for _ in range(size)]
    for text, index in zip(texts, group, strict=True):
        found[index].update(text.split("+") if text else ())
    return np.array(["+".join(sorted(names)) or None for names in found], dtype=object)
