"""Dates, day first or ISO, as days since 1970 so that they behave like the other variables."""

import math
import re
from datetime import date, timedelta
from numbers import Real

import numpy as np
import pandas as pd

from ..ground.errors import wrong_value
from ..ground.language import day, tr
from ..ground.option_names import option_name
from ..ground.text import words
from .numbers import MISSING_NUMBERS, distinct_cells, is_missing

DAYS_IN_YEAR = 365.25
_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTH_NAMES = ("jan ene", "fev feb", "mar", "abr apr", "mai may", "jun", "jul", "ago aug", "set sep", "out oct", "nov")
_MONTHS = {name: str(n) for n, names in enumerate((*_MONTH_NAMES, "dez dec dic"), 1) for name in names.split()}
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*$")
_YEARS = range(1800, 2600)


class _MonthFirst(ValueError):
    pass


def to_days(value: date) -> float:
    return float(value.toordinal() - _EPOCH.toordinal())


def to_date(days: float) -> date | None:
    return None if math.isnan(days) else _EPOCH + timedelta(days=round(days))


def to_dates(days: np.ndarray) -> np.ndarray:
    which, distinct = pd.factorize(days)
    return np.array([*map(to_date, distinct), None], dtype=object)[which]


def years_of(days: np.ndarray) -> np.ndarray:
    """With a fraction, as of noon on each day."""
    return np.asarray(_EPOCH.year + (days + 0.5) / DAYS_IN_YEAR)


def middles_of_years(column: pd.Series) -> np.ndarray:
    """1 July for each cell that holds a year alone, and NaN for any other."""
    which, distinct = distinct_cells(column)
    years = (re.fullmatch(r"((?:19|20)\d\d)([.,]0+)?", str(cell).strip()) for cell in distinct)
    return np.array([*(to_days(date(int(year[1]), 7, 1)) if year else np.nan for year in years), np.nan])[which]


def read_date(cell: object) -> date | None:
    """None for a missing date; ValueError for one that cannot be read."""
    if isinstance(cell, date):
        # Excel and shapefiles write an empty date as the first day of their calendars.
        return None if (cell.year, cell.month) in ((1899, 12), (1900, 1)) else date(cell.year, cell.month, cell.day)
    text = f"{cell:.0f}" if isinstance(cell, Real) else _TIME.sub("", str(cell).strip())
    if is_missing(text) or text in ("0", *(f"{number:.0f}" for number in MISSING_NUMBERS)):
        return None
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
    if re.fullmatch(r"(19|20)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = [word for word in words(text) if word != "de"]
    if len(parts) == 3 and parts[0][:3] in _MONTHS:
        parts[:2] = parts[1], parts[0]
    first, month, last = (_MONTHS.get(part[:3], part) for part in parts)
    year, day = (first, last) if len(first) == 4 else (last, first)
    if int(month) > 12 >= int(day):
        raise _MonthFirst
    number = int(year)
    if len(year) == 2:
        number += 2000 if number <= date.today().year % 100 + 1 else 1900
    if number not in _YEARS:
        raise ValueError(text)
    return date(number, int(month), int(day))


def date_option(text: str, option: str) -> float:
    try:
        value = date.today() if text.lower() in ("today", "hoje") else read_date(text)
    except (ValueError, OverflowError):
        value = None
    if value is None:
        raise wrong_value(f"{option_name(option)} {text}", tr("a date such as 31/12/2030 or 2030-12-31"))
    return to_days(value)


def read_dates(column: pd.Series) -> tuple[np.ndarray, np.ndarray, str | None]:
    """Days since 1970, the unreadable cells, and a date that shows the column to be month first, if any."""
    which, distinct = distinct_cells(column)
    days, unreadable, month_first = np.full(len(distinct) + 1, np.nan), np.zeros(len(distinct) + 1, dtype=bool), None
    for index, cell in enumerate(distinct):
        try:
            if value := read_date(cell):
                days[index] = to_days(value)
        except (ValueError, OverflowError) as error:
            unreadable[index] = True
            month_first = str(cell) if isinstance(error, _MonthFirst) else month_first
    return days[which], unreadable[which], month_first


def day_of(days: float) -> str:
    """As the reader writes it."""
    return day(_EPOCH + timedelta(days=round(days)))
