"""What a finished run does in the QGIS window. Without one, as in qgis_process, nothing. Main thread only."""

from html import escape
from pathlib import Path

from qgis import utils
from qgis.core import QgsPrintLayout, QgsProject
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtWidgets import QApplication

from ..core.ground.language import tr
from .compat import SUCCESS

_NOTICE_SECONDS = 30
_waiting_layout: list[str] = []


def activate_soon(layer_id: str) -> None:
    """Once Processing has loaded every output, each of which it makes the active layer."""

    def activate() -> None:
        if layer := QgsProject.instance().mapLayer(layer_id):
            utils.iface.setActiveLayer(layer)

    if utils.iface is not None:
        QTimer.singleShot(0, activate)


def announce(title: str, path: Path) -> None:
    """A notice in the message bar, with a link that opens the file."""
    if utils.iface is None or _in_a_batch():
        return
    address = bytes(QUrl.fromLocalFile(str(path.resolve())).toEncoded()).decode()
    link = f'<a href="{escape(address)}">{escape(tr("Open {file}", file=path.name))}</a>'
    utils.iface.messageBar().pushMessage(title, link, SUCCESS, _NOTICE_SECONDS)


def open_layout_soon(layout: QgsPrintLayout) -> None:
    """Of the sheets that a script makes in one go, only the last."""

    def open_last() -> None:
        names, _waiting_layout[:] = list(_waiting_layout), []
        if names and (last := QgsProject.instance().layoutManager().layoutByName(names[-1])):
            designer = utils.iface.openLayoutDesigner(last)
            designer.setAtlasPreviewEnabled(last.atlas().enabled())

    if utils.iface is not None and layout.project() is QgsProject.instance() and not _in_a_batch():
        _waiting_layout.append(layout.name())
        QTimer.singleShot(0, open_last)


def _in_a_batch() -> bool:
    windows = (window for window in QApplication.topLevelWidgets() if window.isVisible())
    return any(window.inherits("QgsProcessingBatchAlgorithmDialogBase") for window in windows)
