"""Runs inside the QGIS desktop (`qgis --code`), and does what a user does with its dialogs.

The plan is JSON in DESKTOP_PLAN. What was seen goes to seen.json in the plan's folder, beside a picture of each step.
"""

import json
import os
import time
import traceback
from pathlib import Path

from qgis.core import QgsApplication, QgsLayoutExporter, QgsProject, QgsRenderContext
from qgis.PyQt.QtCore import QThreadPool, QTimer
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

PLAN = json.loads(os.environ["DESKTOP_PLAN"])
FOLDER = Path(PLAN["folder"])
seen = {}


def wait(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        yield


def pause():
    """Long enough for the idle threads of tasks to end; with no time given, they are ended at once."""
    yield from wait(PLAN["pause"])
    if not PLAN["pause"]:
        manager = QgsApplication.taskManager()
        QThreadPool.globalInstance().waitForDone()
        if hasattr(manager, "threadPool"):
            manager.threadPool().waitForDone()


def picture(name):
    QApplication.primaryScreen().grabWindow(0).save(str(FOLDER / f"{name}.png"))


def run_dialog(name):
    """Opens the dialog, changes nothing, and presses Run."""
    import processing

    dialog, finished = processing.createAlgorithmDialog(f"standcarbon:{name}"), []
    dialog.algorithmFinished.connect(lambda ok, results: finished.append((ok, results)))
    dialog.show()
    yield from wait(0.3)
    dialog.runButton().click()
    while not finished:
        yield
    yield from wait(1.5)
    picture(name)
    ok, results = finished[0]
    seen[name] = {
        "ok": ok,
        "results": {key: value for key, value in results.items() if isinstance(value, (str, int, float))},
        "active": iface.activeLayer().name(),
        "editors": [editor.masterLayout().name() for editor in iface.openLayoutDesigners()],
        "notices": [notice.text() for notice in iface.messageBar().items()],
    }
    dialog.close()
    for editor in iface.openLayoutDesigners():
        editor.close()
    yield from pause()
    layers = [layer for layer in QgsProject.instance().mapLayers().values() if layer.isSpatial()]
    systems = [QgsProject.instance().crs(), *(layer.crs() for layer in layers)]
    seen[name]["systems_whole"] = all(crs.toWkt() for crs in systems)


def first_day():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(PLAN["zip"])
    if PLAN["stands"]:
        iface.addVectorLayer(PLAN["stands"], "", "ogr")
        yield from pause()
    else:
        yield from run_dialog("example")
    for name in ("check", "estimate", "map", "report", "raster"):
        yield from run_dialog(name)
    for name in ("report", "raster"):
        made = Path(seen[name]["results"]["OUTPUT"])
        (FOLDER / f"{name}{made.suffix}").write_bytes(made.read_bytes())
    seen["saved"] = QgsProject.instance().write(str(FOLDER / "day.qgz"))


def next_day():
    # The temporary outputs are gone, and QGIS asks what to do about their layers.
    asking = QTimer()
    asking.timeout.connect(lambda: QApplication.activeModalWidget() and QApplication.activeModalWidget().reject())
    asking.start(200)
    QgsProject.instance().read(str(FOLDER / "day.qgz"))
    asking.stop()
    (layout,) = QgsProject.instance().layoutManager().printLayouts()
    iface.openLayoutDesigner(layout)
    yield from wait(3)
    picture("reopened")
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = QgsRenderContext.TextFormatAlwaysText
    QgsLayoutExporter(layout).exportToPdf(str(FOLDER / "reopened.pdf"), settings)
    seen["stands_drawn"] = [len(list(layer.getFeatures())) for layer in layout.itemById("map").layers()]
    seen["crs"] = layout.itemById("map").crs().authid()


def advance():
    try:
        next(steps)
        QTimer.singleShot(50, advance)
        return
    except StopIteration:
        pass
    except Exception:
        seen["fault"] = traceback.format_exc()
    (FOLDER / "seen.json").write_text(json.dumps(seen))
    QgsProject.instance().setDirty(False)
    iface.actionExit().trigger()


iface.mainWindow().setGeometry(QApplication.primaryScreen().geometry())
steps = {"first": first_day, "next": next_day}[PLAN["day"]]()
QTimer.singleShot(500, advance)
