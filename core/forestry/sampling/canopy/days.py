"""The dates of the plots, the raster and the cuts."""

import math
import re

import numpy as np
import pandas as pd

from ....ground.language import number, tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import fold
from ....tables.dates import DAYS_IN_YEAR, date_option, day_of, read_dates
from ....tables.raster import Raster
from ...inventory.readings import Readings
from ...inventory.shape.groups import typical

# Eucalyptus grows a tenth in this time.
_ONE_DATE_DAYS = 183
# In metres, at once and for each year. These limits are the project's own, and wide.
_LEFT_BY_A_CUT, _FASTEST_GROWTH = 3, 12


def raster_day(raster: Raster, given: str | None) -> float:
    """A TIFF's own date is only when the file was written."""
    if given:
        return date_option(given, "raster_date")
    texts = [text for name, text in raster.tags.items() if re.search("acqui|flight|voo|^dat[ae]$", fold(name))]
    days = read_dates(pd.Series(texts, dtype=object))[0]
    return float(next(iter(days[~np.isnan(days)]), math.nan))


def cut_since(stands: Readings, taken: float, days: np.ndarray) -> np.ndarray:
    """The stands whose trees the raster may show, but which were gone when the plots were measured."""
    day = typical(days)
    is_cut = (stands["cut"] > (day - DAYS_IN_YEAR if math.isnan(taken) else taken)) & (stands["cut"] <= day)
    # A register may hold only the new planting's date.
    is_replanted = (stands["planted"] > np.maximum(taken, day - _ONE_DATE_DAYS)) & (stands["planted"] <= day)
    return np.asarray(is_cut | is_replanted)


def is_of_earlier_trees(stands: Readings, heights: np.ndarray, taken: float, day: float) -> np.ndarray:
    """The stands that were planted after the flight, or are too young for their canopy's metres."""
    years = np.where(np.isnan(day - stands["planted"]), stands["age"], (day - stands["planted"]) / DAYS_IN_YEAR)
    is_too_tall = heights > _LEFT_BY_A_CUT + _FASTEST_GROWTH * np.maximum(years, 0)
    return np.asarray((stands["planted"] > taken) | is_too_tall)


def day_of_figures(days: np.ndarray, taken: float) -> Remarked[tuple[float, bool]]:
    """That of the plots, whose carbon the raster only spreads, else the raster's; and whether the two are far apart."""
    remarks = Remarks()
    if np.isnan(days).all() or math.isnan(taken):
        remarks.say(
            tr("The plots and the raster must be of one date. To check that, give the plots' dates and --raster-date.")
        )
    if np.isnan(days).all():
        return remarks.on((taken, False))
    usual, first, last = np.round(np.nanpercentile(days, [50, 0, 100])).tolist()
    gap = max(abs(first - taken), abs(last - taken))
    if gap > _ONE_DATE_DAYS:
        message = tr(
            "The raster is of {raster}, and plots were measured up to {years} years from it ({first} to {last}). "
            "Growth and cuts in between are not seen. Use plots of the raster's date.",
            raster=day_of(taken),
            years=number(gap / DAYS_IN_YEAR, 1),
            first=day_of(first),
            last=day_of(last),
        )
        remarks.warn(message)
    elif last - first > 2 * _ONE_DATE_DAYS:
        message = tr(
            "The plots were measured from {first} to {last}, and one raster cannot fit them all.",
            first=day_of(first),
            last=day_of(last),
        )
        remarks.warn(message)
    return remarks.on((float(usual), gap > _ONE_DATE_DAYS))
