"""The Processing provider."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.ground.version import VERSION
from .icons import ICONS
from .requirements import RequirementsAlgorithm, missing_requirements, python_is_too_old


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "standcarbon"

    def name(self) -> str:
        return "Stand Carbon"

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(ICONS / "standcarbon.svg")

    def warningMessage(self) -> str:
        return missing_requirements() or ""

    def supportsNonFileBasedOutput(self) -> bool:
        return True

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return ["gpkg", "shp", "geojson", "fgb", "csv", "xlsx"]

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """What QGIS 4 asks instead."""
        return [("GTiff", "tif")]

    def loadAlgorithms(self) -> None:
        if missing_requirements():
            self.addAlgorithm(RequirementsAlgorithm())
        if not python_is_too_old():
            from .algorithms import ALGORITHMS

            for algorithm in ALGORITHMS:
                self.addAlgorithm(algorithm())
