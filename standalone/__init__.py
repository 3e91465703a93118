"""Stand Carbon without QGIS: one function for each command.

A function takes its command's options as keywords (`age_unit="months"`, `set={"density": 0.5}`), and paths or
(Geo)DataFrames as inputs. A result's run record is in its `attrs["standcarbon"]`, and its totals in `attrs["totals"]`.
"""

from typing import Any


def _call(command: str, **options: Any) -> Any:
    from .api import call  # Late, so that --help needs no pandas.

    return call(command, options)


def estimate(stands: Any, output: Any = None, **options: Any) -> Any:
    """The stands with their carbon."""
    return _call("estimate", input=stands, output=output, **options)


def check(stands: Any, output: Any = None, **options: Any) -> Any:
    """One row for each problem."""
    return _call("check", input=stands, output=output, **options)


def compare(stands: Any, output: Any = None, **options: Any) -> Any:
    """The estimate, with three columns more for each model that applies."""
    return _call("compare", input=stands, output=output, **options)


def models(id: str | None = None, output: Any = None, **options: Any) -> str:
    """The catalogue, or one model, as text."""
    return str(_call("models", id=id, output=output, **options))


def example(folder: Any, **options: Any) -> str:
    """Writes the made-up estate, and returns the path of its stand map."""
    return str(_call("example", output=folder, **options)["stands_file"])
