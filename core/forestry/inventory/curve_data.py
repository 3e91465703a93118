"""How much a table must hold to give a growth curve."""

import numpy as np

# With fewer stands, a curve through single visits is off by a third or more.
FEWEST_STANDS, FEWEST_AGES = 30, 3
_NARROWEST = 1.5


def count_ages(ages: np.ndarray) -> int:
    """Whole years, and only one if the oldest is hardly older than the youngest."""
    return len(np.unique(np.round(ages))) if len(ages) and ages.max() >= _NARROWEST * ages.min() else min(len(ages), 1)


def could_give_a_curve(ages: np.ndarray) -> bool:
    ages = ages[ages > 0]
    return len(ages) >= FEWEST_STANDS and count_ages(ages) >= FEWEST_AGES
