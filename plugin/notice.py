"""The message-bar notice of missing packages, with its button and the menu entry that does the same."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsMessageLog
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAction, QLabel, QPushButton

from ..core.ground.language import tr
from .installer import Installer
from .packages import activate, package_folder
from .requirements import EVERY_PACKAGE, missing_packages, missing_requirements, python_is_too_old
from .system import this_system

_TITLE = "Stand Carbon"
_UNTIL_CLOSED, _BRIEFLY = 0, 20


class Notice:
    def __init__(self, iface: Any, when_installed: Callable[[], None]) -> None:
        self._iface, self._when_installed = iface, when_installed
        self._item: Any = None
        self._action: QAction | None = None
        self._installer: Installer | None = None

    def show(self) -> None:
        message = missing_requirements(EVERY_PACKAGE)
        if not message:
            return
        missing = [] if python_is_too_old() else missing_packages(EVERY_PACKAGE)
        installable = bool(missing) and this_system().can_install(missing)
        if installable and self._action is None:
            self._action = QAction(tr("Install the missing packages"), self._iface.mainWindow())
            self._action.triggered.connect(self._install)
            self._iface.addPluginToMenu(_TITLE, self._action)
        # Someone who cannot install, and can already estimate, need not close it at every start.
        seconds = _UNTIL_CLOSED if missing_requirements() else _BRIEFLY
        self._say(message, Qgis.MessageLevel.Warning, self._install_button() if installable else None, seconds)

    def close(self) -> None:
        if self._installer is not None:
            self._installer.cancel()
            self._installer = None
        self._remove_item()
        self._remove_action()

    def _install_button(self) -> QPushButton:
        button = _button(tr("Install"), self._install)
        tip = tr("Downloads them into {folder}. QGIS's own packages stay as they are.", folder=str(package_folder()))
        button.setToolTip(tip)
        return button

    def _install(self) -> None:
        if self._installer is not None:
            return
        missing = missing_packages(EVERY_PACKAGE)
        if not missing:
            self._succeeded()
            return
        message = tr("Installing {names}. This may take a few minutes, and you can go on working.", names=missing)
        self._say(message, Qgis.MessageLevel.Info, _button(tr("Cancel"), self._cancel))
        self._installer = Installer(this_system(), missing)
        # Owned by the window, so that it outlives the signal that ends it.
        self._installer.setParent(self._iface.mainWindow())
        self._installer.succeeded.connect(self._succeeded)
        self._installer.failed.connect(self._failed)
        self._installer.start()

    def _cancel(self) -> None:
        self.close()
        self.show()

    def _succeeded(self) -> None:
        self.close()
        activate()
        self._when_installed()
        self._say(tr("The packages are installed, and the tools are ready."), Qgis.MessageLevel.Success)
        # Takes that message's place if QGIS must be restarted first.
        self.show()

    def _failed(self, cause: str, printed: str) -> None:
        self._installer = None
        QgsMessageLog.logMessage(printed or cause, _TITLE, Qgis.MessageLevel.Warning)
        message = tr("Nothing was installed: {cause}. The Log Messages panel has more.", cause=cause.rstrip("."))
        self._say(message, Qgis.MessageLevel.Critical, self._install_button())

    def _say(self, text: str, level: Any, button: QPushButton | None = None, seconds: int = _UNTIL_CLOSED) -> None:
        self._remove_item()
        bar = self._iface.messageBar()
        self._item = bar.createMessage("")
        # Not createMessage(label), which leaves the label to Python to delete, and crashes.
        self._item.layout().addWidget(_label(text), 1)
        if button is not None:
            self._item.layout().addWidget(button)
        bar.pushWidget(self._item, level, seconds)

    def _remove_item(self) -> None:
        # The user may have closed it.
        if self._item is not None and not sip.isdeleted(self._item):
            self._iface.messageBar().popWidget(self._item)
        self._item = None

    def _remove_action(self) -> None:
        if self._action is not None:
            self._iface.removePluginMenu(_TITLE, self._action)
            self._action.deleteLater()
            self._action = None


def _label(text: str) -> QLabel:
    """The bar's own text shows one line only. A command in it can be copied."""
    label = QLabel(text if text.startswith(_TITLE) else f"{_TITLE}: {text}")
    label.setObjectName("standcarbon_notice")
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    return label


def _button(text: str, pressed: Callable[[], None]) -> QPushButton:
    button = QPushButton(text)
    button.clicked.connect(pressed)
    return button
