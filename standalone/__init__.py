"""Stand Carbon without QGIS: one function for each command.

A function takes its command's options as keywords (`age_unit="months"`, `set={"density": 0.5}`), and paths or
(Geo)DataFrames as inputs. A result's run record is in its `attrs["standcarbon"]`, and its totals in `attrs["totals"]`.
"""

from .functions import (
    balance,
    batch,
    calibrate,
    change,
    check,
    compare,
    estimate,
    example,
    explain,
    fit,
    models,
    plots,
    project,
    raster,
    report,
    summarize,
)

__all__ = [
    "balance",
    "batch",
    "calibrate",
    "change",
    "check",
    "compare",
    "estimate",
    "example",
    "explain",
    "fit",
    "models",
    "plots",
    "project",
    "raster",
    "report",
    "summarize",
]
