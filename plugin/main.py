"""The plugin object. Like the provider, it loads on any Python and without pandas."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from ..core.ground.language import set_default_language
from .packages import activate
from .provider import Provider


class StandCarbonPlugin:
    def __init__(self, iface: Any = None) -> None:
        """qgis_process has no `iface`."""
        # The language of QGIS's own menus, which --lang sets too; qgis_process has only the locale.
        set_default_language(QgsApplication.instance().translation() or QgsApplication.locale() or "en")
        self.provider: Provider | None = None
        self._iface = iface
        self._notice: Any = None
        self.opener: Any = None
        activate()

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is not None and self.provider is not None:
            from .notice import Notice
            from .panel.opener import Opener

            self.opener = Opener(self._iface)
            self._notice = Notice(self._iface, self.provider.refreshAlgorithms)
            self._notice.show()

    def unload(self) -> None:
        if self.opener is not None:
            self.opener.close()
            self.opener = None
        if self._notice is not None:
            self._notice.close()
            self._notice = None
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
