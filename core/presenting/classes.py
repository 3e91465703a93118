"""Round class limits and their colours, shared by layer styles, map sheets and the report."""

import json
import math
from collections.abc import Sequence
from itertools import pairwise

from ..ground.language import N_, number, tr
from ..ground.rounding import round_step

# Both ramps keep their order in lightness, and their hues apart, under the common kinds of colour blindness.
SEQUENTIAL = ("#f7f4b8", "#b9df8f", "#63bd8a", "#2a918c", "#22608a", "#2b3370")
DIVERGING = ("#8a4a10", "#dcb674", "#f4f4f0", "#79c4ba", "#0a5f58")
STATUS_COLOURS = {"ok": "#4a90c2", "warning": "#f0b440"}
_MOST_CLASSES, _NOTHING = 7, 1e-9
CLASS_LIMITS = "STANDCARBON_CLASSES"
Class = tuple[float, float, str, str]


def classes(values: Sequence[float], diverging: bool = False) -> list[Class]:
    """Lower limit, upper limit, colour and label. A few outliers share the end class instead of flattening the rest."""
    ordered = sorted(abs(value) if diverging else value for value in values if math.isfinite(value))
    if not ordered:
        return []
    low, high, usual = 0.0 if diverging else ordered[0], ordered[-1], ordered[int(0.98 * len(ordered))]
    usual = usual if usual > low else high
    step = round_step(usual - low or abs(high) or 1, 3 if diverging else _MOST_CLASSES - 1)
    first = math.floor(low / step)
    limits = [round(n * step, 10) for n in range(first, max(math.ceil(usual / step), first + 1) + 1)]
    limits[-1] = max(limits[-1], round(math.ceil(high / step) * step, 10))
    if diverging:
        # What did not change is neither a gain nor a loss.
        limits = [-limit for limit in reversed(limits[1:])] + [-_NOTHING, _NOTHING, *limits[1:]]
    return coloured(limits, DIVERGING if diverging else SEQUENTIAL)


def coloured(limits: Sequence[float], ramp: Sequence[str] = SEQUENTIAL) -> list[Class]:
    count = len(limits) - 1
    joint = " … " if limits[0] < 0 else " – "
    return [
        (
            lower,
            upper,
            _blend(ramp, index / (count - 1) if count > 1 else 0.5),
            joint.join(dict.fromkeys(number(round(each, 8) + 0.0) for each in (lower, upper))),
        )
        for index, (lower, upper) in enumerate(pairwise(limits))
    ]


def class_tags(values: Sequence[float], diverging: bool = False) -> dict[str, str]:
    """The metadata from which a carbon raster is styled."""
    return {CLASS_LIMITS: json.dumps([each[:2] for each in classes(values, diverging)])}


def empty_label(of_change: bool) -> str:
    return tr("Not compared") if of_change else tr("Not estimated")


def _blend(ramp: Sequence[str], place: float) -> str:
    index = min(int(place * (len(ramp) - 1)), len(ramp) - 2)
    share = place * (len(ramp) - 1) - index
    ends = zip(bytes.fromhex(ramp[index][1:]), bytes.fromhex(ramp[index + 1][1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in ends).hex()


# What a map shows beside the classes: a figure with no measurement behind it, and land that is not forest.
UNMEASURED = ("modelled", "default")
OTHER_LAND_COLOUR = "#d9d6cf"
UNMEASURED_LABEL, OTHER_LAND_LABEL = N_("Not measured"), N_("Not forest")
NOT_OWNED_COLOUR, NOT_OWNED_LABEL = "#ffffff", N_("Not owned")
