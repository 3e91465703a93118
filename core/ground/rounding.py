"""Round sizes for classes, grids and scales."""

import math


def round_step(span: float, most: int) -> float:
    """The smallest of 1, 2, 2.5 or 5 times a power of ten that covers the span in at most so many steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * step for step in (1, 2, 2.5, 5, 10) if power * step * most >= span)
