"""Says what this QGIS lacks and how to get it. It never installs anything."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from importlib import import_module, metadata, util
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from ..core.language import tr

ESSENTIAL = ("numpy", "pandas", "shapely")
PYTHON_FLOOR = (3, 11)


def python_is_too_old() -> bool:
    return sys.version_info[:2] < PYTHON_FLOOR


def missing_requirements(packages: Sequence[str] = ESSENTIAL) -> str | None:
    if python_is_too_old():
        return tr(
            "Stand Carbon needs Python 3.11 or later, and this QGIS has {version}. Install a newer QGIS.",
            version=".".join(map(str, sys.version_info[:2])),
        )
    missing = [f"{name}>=2" if name == "shapely" else name for name in packages if not _usable(name)]
    if not missing:
        return None
    return tr(
        "Stand Carbon needs Python packages that this QGIS lacks: {names}. On Windows, add them with the OSGeo4W "
        "Setup (python3-NAME). Elsewhere, install them for QGIS's own Python with pip or the system's package "
        "manager. Then restart QGIS.",
        names=missing,
    )


def _usable(name: str) -> bool:
    """Looks without importing, which would slow QGIS's start."""
    if util.find_spec(name) is None:
        return False
    try:
        return name != "shapely" or not metadata.version(name).startswith("1.")
    except metadata.PackageNotFoundError:
        return True


def load_shapely() -> None:
    """On Linux, pip's shapely brings its own GEOS; bound the usual way it mixes with QGIS's, and crashes it."""
    if "shapely" in sys.modules or not hasattr(os, "RTLD_DEEPBIND"):
        return
    import_module("numpy")
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
    try:
        import_module("shapely")
    finally:
        sys.setdlopenflags(flags)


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
