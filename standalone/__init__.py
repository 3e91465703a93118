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


def project(stands: Any, output: Any = None, **options: Any) -> Any:
    """The stands at `to_age`, `years` on, or `to_date`. With `series=True`, `attrs["series"].frame` has every year."""
    return _call("project", input=stands, output=output, **options)


def change(before: Any, after: Any, output: Any = None, **options: Any) -> Any:
    """The stock difference between two results."""
    return _call("change", before=before, after=after, output=output, **options)


def plots(trees: Any, output: Any = None, **options: Any) -> Any:
    """One row for each plot. `attrs["stands_output"].frame` has the stands, and `attrs["summary"].frame` the errors."""
    return _call("plots", input=trees, output=output, **options)


def fit(kind: str, data: Any, output: Any = None, **options: Any) -> str:
    """The text of the fitted model's file. `kind` is clutter, site, tree or factor."""
    return str(_call("fit", kind=kind, input=data, output=output, **options))


def summarize(result: Any, output: Any = None, **options: Any) -> Any:
    """Totals `by` columns, or by the polygons of `zones`."""
    return _call("summarize", input=result, output=output, **options)


def report(result: Any, output: Any = None, **options: Any) -> Any:
    """The report's HTML, or the workbook's bytes if `output` ends in .xlsx."""
    return _call("report", input=result, output=output, **options)


def batch(folder: Any, output: Any, **options: Any) -> dict[str, Any]:
    """The company's totals. One process, unless `jobs` asks for more; then guard the call with `__main__`."""
    return dict(_call("batch", input=folder, output=output, **{"jobs": 1} | options))


def models(id: str | None = None, output: Any = None, **options: Any) -> str:
    """The catalogue, or one model, as text."""
    return str(_call("models", id=id, output=output, **options))


def example(folder: Any, **options: Any) -> str:
    """Writes the made-up estate, and returns the path of its stand map."""
    return str(_call("example", output=folder, **options)["stands_file"])
