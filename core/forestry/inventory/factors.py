"""The factors that a user sets: each one number, or a column."""

from collections.abc import Mapping

import numpy as np

from ...ground.errors import number_between, wrong_value
from ...ground.option_names import option_name
from ...ground.text import as_number
from ...ground.variables import VARIABLES
from .read_variables import density_in_tonnes
from .readings import Readings


def fixed_factors(given: Mapping[str, object]) -> dict[str, float]:
    """Those given as one number, in the product's units."""
    factors = {}
    for name, text in given.items():
        value = as_number(text)
        if value is None:
            continue
        factors[name] = float(density_in_tonnes(value)) if name == "density" else value
        low, high = VARIABLES[name].plausible
        if not low <= factors[name] <= high:
            raise wrong_value(option_name("set", name, str(text)), number_between(low, high))
    return factors


def factor_columns(given: Mapping[str, object]) -> dict[str, str]:
    return {name: str(text) for name, text in given.items() if as_number(text) is None}


def with_factors(readings: Readings, factors: Mapping[str, float]) -> Readings:
    readings = readings.copy()
    for name, value in factors.items():
        readings.values[name] = np.full(readings.size, value)
        readings.faults.pop(name, None)
        readings.columns.pop(name, None)
    return readings
