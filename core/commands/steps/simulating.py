"""The options of a model interval."""

from dataclasses import replace
from typing import TypeVar

from ...forestry.stock.uncertainty import Interval, SimulationSettings
from ...ground.errors import number_between, wrong_value
from ...ground.option_names import option_name
from ...ground.text import as_number
from ..declarations.typed import PlotsOptions, SimulatingOptions

Simulating = TypeVar("Simulating", bound=SimulatingOptions)
_USUAL_DRAWS = 1000


def with_draws(options: Simulating) -> Simulating:
    """Giving an error asks for an interval."""
    return replace(options, draws=_USUAL_DRAWS) if options.error and not options.draws else options


def confidence_of(options: SimulatingOptions) -> float:
    """One level for the model interval and the sampling error."""
    forester = isinstance(options, PlotsOptions) and options.sampling == "forester"
    return options.confidence or (95 if forester else 90)


def simulation_settings(options: SimulatingOptions) -> SimulationSettings | None:
    if not options.draws:
        return None
    errors = {name: _per_cent(name, value) for name, value in options.error.items()}
    return SimulationSettings(options.draws, options.seed, confidence_of(options), errors)


def _per_cent(name: str, value: str | float) -> float:
    error = as_number(str(value).rstrip("% "))
    if error is None or not (0 < error <= 100 or (error == 0 and name == "transfer")):
        raise wrong_value(option_name("error", name, str(value)), number_between(0, 100))
    return error


def interval_figures(interval: Interval | None) -> dict[str, float | None]:
    return {"low_c_t": interval["low_c_t"], "high_c_t": interval["high_c_t"]} if interval else {}
