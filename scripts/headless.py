"""Real QGIS without a window, with the plugin loaded, for the scripts and the tests."""

import os
import sys
import tempfile
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any


@cache
def start() -> Any:
    """Returns the `processing` module."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("QT_LOGGING_RULES", "*.warning=false")
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = _keep(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)).name
    from qgis.core import QgsApplication

    application = _keep(QgsApplication([], True))
    application.initQgis()
    sys.path.append(str(Path(application.pkgDataPath()) / "python" / "plugins"))
    import processing
    from processing.core.Processing import Processing

    import standcarbon

    Processing.initialize()
    _keep(standcarbon.classFactory(None)).initProcessing()
    return processing


def panel() -> Any:
    """The dock, in a bare window that has the little of QGIS's desktop that it uses."""
    from qgis.gui import QgsMapCanvas
    from qgis.PyQt.QtWidgets import QMainWindow

    from standcarbon.plugin.panel.dock import Panel

    window, canvas = _keep(QMainWindow()), _keep(QgsMapCanvas())
    dock = Panel(
        SimpleNamespace(mainWindow=lambda: window, mapCanvas=lambda: canvas, setActiveLayer=canvas.setCurrentLayer)
    )
    window.setCentralWidget(dock)
    window.show()
    return dock


def leave(status: int = 0) -> None:
    """QGIS can crash while Python takes it apart at exit, so the process ends before that."""
    sys.stdout.flush()
    sys.stderr.flush()
    for item in _kept:
        if isinstance(item, tempfile.TemporaryDirectory):
            item.cleanup()
    os._exit(status)


_kept: list[Any] = []


def _keep(item: Any) -> Any:
    _kept.append(item)
    return item
