"""The toolbar button and menu entry. The panel itself is built when it is first asked for."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ...core.ground.language import tr
from ..icons import ICONS
from ..requirements import missing_requirements

_MENU = "Stand Carbon"


class Opener:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.panel: Any = None
        self._action = QAction(QIcon(str(ICONS / "standcarbon.svg")), tr("Stand Carbon panel"), iface.mainWindow())
        self._action.setObjectName("standcarbon_panel")
        self._action.triggered.connect(self.show)
        iface.addToolBarIcon(self._action)
        iface.addPluginToMenu(_MENU, self._action)

    def show(self) -> None:
        if missing := missing_requirements():
            self._iface.messageBar().pushWarning(_MENU, missing)
            return
        if self.panel is None:
            from .dock import Panel

            self.panel = Panel(self._iface)
            self._iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel, raiseTab=True)
            self._iface.mainWindow().resizeDocks([self.panel], [430], Qt.Orientation.Horizontal)
        self.panel.setUserVisible(True)

    def close(self) -> None:
        self._iface.removeToolBarIcon(self._action)
        self._iface.removePluginMenu(_MENU, self._action)
        self._action.deleteLater()
        if self.panel is not None:
            self.panel.stop()
            self._iface.removeDockWidget(self.panel)
            self.panel.deleteLater()
            self.panel = None
