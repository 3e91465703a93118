"""The plugin object. Like the provider, it loads on any Python and without pandas."""

from __future__ import annotations

from qgis.core import QgsApplication

from ..core.language import set_default_language
from .provider import Provider


class StandCarbonPlugin:
    def __init__(self) -> None:
        # The language of QGIS's own menus, which --lang sets too; qgis_process has only the locale.
        set_default_language(QgsApplication.instance().translation() or QgsApplication.locale() or "en")
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
