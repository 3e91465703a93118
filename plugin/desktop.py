"""What a finished run does in the QGIS window. Without one, as in qgis_process, next to nothing."""

from collections.abc import Callable
from functools import cache
from html import escape
from pathlib import Path

from qgis import utils
from qgis.core import QgsPrintLayout, QgsProject, QgsProviderRegistry
from qgis.PyQt.QtCore import QObject, QTimer, QUrl, pyqtSignal, pyqtSlot
from qgis.PyQt.QtWidgets import QApplication

from ..core.ground.language import tr
from .compat import SUCCESS

_NOTICE_SECONDS = 30
_waiting_layout: list[str] = []


class _MainThread(QObject):
    called = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.moveToThread(QApplication.instance().thread())
        self.called.connect(self._call)

    @pyqtSlot(object)
    def _call(self, function: Callable[[], None]) -> None:
        function()


@cache
def _main_thread() -> _MainThread:
    return _MainThread()


def on_main_thread(function: Callable[[], None]) -> None:
    """At once if this is that thread, else when it is next free. A model finishes its steps in its own."""
    _main_thread().called.emit(function)


def reload_layers_of(project: QgsProject, files: list[Path]) -> None:
    """A loaded layer would go on showing the file's old figures. `files` may be folders."""
    for layer in project.mapLayers().values():
        if layer.providerType() not in ("ogr", "gdal", "delimitedtext"):
            continue
        source = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
        if source and any(Path(source).resolve().is_relative_to(file.resolve()) for file in files):
            layer.reload()
            layer.triggerRepaint()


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
