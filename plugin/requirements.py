"""Says what this QGIS lacks and how to get it. It never installs anything."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from importlib import metadata, util
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from ..core.ground.language import tr
from .system import this_system

ESSENTIAL = ("numpy", "pandas", "shapely")
EVERY_PACKAGE = (*ESSENTIAL, "scipy", "matplotlib", "jinja2", "openpyxl", "xlrd", "reportlab")
PYTHON_FLOOR = (3, 11)


def python_is_too_old() -> bool:
    return sys.version_info[:2] < PYTHON_FLOOR


def missing_requirements(packages: Sequence[str] = ESSENTIAL) -> str | None:
    if python_is_too_old():
        return tr(
            "Stand Carbon needs Python 3.11 or later, and this QGIS has {version}. Install a newer QGIS.",
            version=".".join(map(str, sys.version_info[:2])),
        )
    if missing := missing_packages(packages):
        names = ["shapely 2" if name == "shapely" else name for name in missing]
        lack = tr("Stand Carbon needs Python packages that this QGIS lacks: {names}.", names=names)
        # The remedy covers every package, so that it is needed only once.
        return f"{lack} {this_system().remedy(missing_packages(dict.fromkeys([*packages, *EVERY_PACKAGE])))}"
    if "shapely" in packages and _is_old_shapely(getattr(sys.modules.get("shapely"), "__version__", "")):
        return tr("Shapely 2 is installed, but QGIS has already loaded an older one. Restart QGIS.")
    return None


def missing_packages(packages: Iterable[str]) -> list[str]:
    return [name for name in packages if not _usable(name)]


def _usable(name: str) -> bool:
    """Looks without importing, which would slow QGIS's start."""
    if util.find_spec(name) is None:
        return False
    try:
        return name != "shapely" or not _is_old_shapely(metadata.version(name))
    except metadata.PackageNotFoundError:
        return not _is_old_shapely(getattr(sys.modules.get(name), "__version__", ""))


def _is_old_shapely(version: str) -> bool:
    return version.startswith("1.")


class RequirementsAlgorithm(QgsProcessingAlgorithm):
    """Stands in the toolbox when something is missing, so that the user finds out why."""

    def name(self) -> str:
        return "requirements"

    def displayName(self) -> str:
        return tr("Stand Carbon cannot run yet: see why")

    def shortHelpString(self) -> str:
        return (missing_requirements() or "").replace(">", "&gt;")

    def createInstance(self) -> RequirementsAlgorithm:
        return RequirementsAlgorithm()

    def initAlgorithm(self, config: Any = None) -> None:
        pass

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        raise QgsProcessingException(missing_requirements())
