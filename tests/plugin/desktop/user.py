"""Runs inside the QGIS desktop (`qgis --code`), and does what a user does with its dialogs.

The plan is JSON in DESKTOP_PLAN. What was seen goes to seen.json in the plan's folder, beside a picture of each step.
"""

import json
import os
import sys
import time
import traceback
from pathlib import Path

from qgis.core import QgsApplication, QgsLayoutExporter, QgsProject, QgsRenderContext
from qgis.PyQt.QtCore import QObject, QPoint, Qt, QThreadPool, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QComboBox, QDockWidget, QLabel, QLineEdit, QPushButton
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


def run_dialog(name, **given):
    """Opens the dialog, changes nothing, and presses Run."""
    import processing

    dialog, finished = processing.createAlgorithmDialog(f"standcarbon:{name}", given), []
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


class Opened(QObject):
    """Stands where the system's viewer would."""

    @pyqtSlot(QUrl)
    def open(self, url):
        seen.setdefault("opened", []).append(url.toLocalFile())


def until(is_so, seconds=90):
    end = time.monotonic() + seconds
    while not is_so():
        assert time.monotonic() < end, "waited in vain"
        yield


def idle():
    panel = iface.mainWindow().findChild(QDockWidget, "StandCarbonPanel")
    yield from until(lambda: panel.is_idle)
    # For the picture.
    yield from wait(0.5)
    yield from until(lambda: panel.is_idle)


def click(panel, name):
    seen["clicks"] = seen.get("clicks", 0) + 1
    pressed = panel.findChild(QPushButton, name)
    assert pressed.isVisible() and pressed.isEnabled(), name
    QTest.mouseClick(pressed, Qt.MouseButton.LeftButton)
    yield from idle()


def choose(box, text):
    box.setCurrentIndex(next(index for index in range(box.count()) if text in box.itemText(index)))
    box.activated.emit(box.currentIndex())
    yield from idle()


def texts(widget):
    return " | ".join(label.text() for label in widget.findChildren(QLabel))


def open_panel():
    QDesktopServices.setUrlHandler("file", VIEWER, "open")
    if PLAN.get("theme"):
        QgsApplication.setUITheme(PLAN["theme"])
    iface.messageBar().clearWidgets()
    iface.mainWindow().findChild(QAction, "standcarbon_panel").trigger()
    return iface.mainWindow().findChild(QDockWidget, "StandCarbonPanel")


def panel_day():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(PLAN["zip"])
    panel = open_panel()
    yield from idle()
    picture("1-empty")
    yield from click(panel, "example")
    yield from idle()
    seen["example"] = texts(panel.reading)
    picture("2-example")
    QgsProject.instance().clear()

    panel.inputs.open_stands(PLAN["stands"])
    panel.inputs.table.setFilePath(PLAN["table"])
    yield from idle()
    seen["clicks"], seen["question"] = 0, texts(panel.reading)
    picture("3-question")
    yield from choose(panel.findChild(QComboBox, "field:dap"), "DAP 2025")
    seen["clicks"] += 2
    seen["reading"] = texts(panel.reading)
    picture("4-reading")
    yield from click(panel, "calculate")
    seen["total"] = panel.result.total.text()
    picture("5-result")
    yield from click(panel, "report")
    seen["clicks_to_report"] = seen["clicks"]
    yield from pause()

    panel.tabs.setCurrentWidget(panel.problems)
    seen["problems"], whole = panel.problems.toPlainText(), iface.mapCanvas().extent()
    panel.problems.anchorClicked.emit(QUrl("#0"))
    yield from wait(1)
    seen["zoomed"] = iface.mapCanvas().extent().width() / whole.width()
    picture("6-problems")
    iface.mapCanvas().setExtent(whole)
    iface.mapCanvas().refresh()

    yield from choose(panel.settings.fill, "Mata Atl")
    panel.settings.date.setEditText("30/06/2026")
    QTest.keyClick(panel.settings.date.lineEdit(), Qt.Key.Key_Return)
    panel.findChild(QLineEdit, "engineer").setText("Nome de Exemplo")
    panel.tabs.setCurrentWidget(panel.signing)
    yield from idle()
    picture("7-signing")
    yield from click(panel, "calculate")
    seen["filled"] = panel.result.about.toPlainText()
    picture("8-filled")
    for name in ("map", "report", "spreadsheet"):
        yield from click(panel, name)
    stand = next(each for each in iface.activeLayer().getFeatures() if each["talhao"] == "T02")
    pixel = iface.mapCanvas().getCoordinateTransform().transform(stand.geometry().pointOnSurface().asPoint())
    QTest.mouseClick(
        iface.mapCanvas().viewport(), Qt.MouseButton.LeftButton, pos=QPoint(int(pixel.x()), int(pixel.y()))
    )
    yield from idle()
    seen["explained"] = panel.explanation.toPlainText()
    picture("9-stand")
    seen["layers"] = [layer.name() for layer in QgsProject.instance().mapLayers().values()]
    QgsProject.instance().write(str(FOLDER / "day.qgz"))


def panel_again():
    panel = open_panel()
    QgsProject.instance().read(str(FOLDER / "day.qgz"))
    yield from idle()
    yield from click(panel, "calculate")
    seen["filled"] = panel.result.about.toPlainText()
    seen["layers"] = [layer.name() for layer in QgsProject.instance().mapLayers().values()]
    iface.showAttributeTable(iface.activeLayer())
    yield from wait(2)
    picture("table")

    import processing

    dialog = processing.createAlgorithmDialog("standcarbon:estimate", {"POOLS": "above"})
    dialog.show()
    yield from wait(1)
    seen["choices"] = [box.currentText() for box in dialog.findChildren(QComboBox)]
    seen["pools"] = dialog.createProcessingParameters()["POOLS"]
    picture("dialog")
    dialog.close()
    yield from panel_balance(panel)
    seen["mapped"] = overlays(example := Path(PLAN["example"]))
    QgsProject.instance().clear()
    files = {"INPUT": "parcelas_carbono.csv", "RASTER": "altura_dossel.tif", "STANDS": "stands.gpkg"}
    files = {name: str(example / file) for name, file in files.items()}
    yield from run_dialog("calibrate", **files, MAP=str(FOLDER / "shown.tif"))
    seen["on_top"] = QgsProject.instance().layerTreeRoot().layerOrder()[0].source()


def overlays(example):
    """Only in the desktop does shapely run on QGIS's own, older GEOS."""
    import processing
    from osgeo import gdal

    def run(name, **given):
        return processing.run(f"standcarbon:{name}", {key: str(value) for key, value in given.items()})

    scars = {"EVENTS": example / "area_queimada.gpkg", "MORE_EVENTS": example / "area_queimada.gpkg"}
    run(
        "balance",
        INPUT=example / "register.gpkg",
        FROM="2024-12-31",
        TO="2025-12-31",
        OUTPUT=FOLDER / "burnt.gpkg",
        **scars,
    )
    gdal.Translate(
        str(FOLDER / "coarse.tif"), str(example / "altura_dossel.tif"), xRes=20, yRes=20, resampleAlg="average"
    )
    plots = {
        "INPUT": example / "parcelas_carbono.csv",
        "RESPONSE": "Carbono (t C/ha)",
        "STANDS": example / "stands.gpkg",
    }
    totals = [
        run("calibrate", RASTER=raster, OUTPUT=FOLDER / "mapped.gpkg", MAP=FOLDER / "mapped.tif", **plots)["TOTAL_C_T"]
        for raster in (FOLDER / "coarse.tif", example / "altura_dossel.tif")
    ]
    for name, page in (("report", "mapped.html"), ("map", "mapped.pdf")):
        run(name, INPUT=FOLDER / "mapped.gpkg", OUTPUT=FOLDER / page)
    return totals


def panel_balance(panel):
    QgsProject.instance().clear()
    panel.inputs.open_stands(str(Path(PLAN["example"], "register.gpkg")))
    yield from idle()
    panel.signing.folder.setFilePath(str(FOLDER))
    panel.tabs.setCurrentWidget(panel.period)
    panel.period.events.setFilePath(str(Path(PLAN["example"], "eventos.csv")))
    for box, text in ((panel.period.start, "31/12/2024"), (panel.settings.date, "31/12/2025")):
        box.setEditText(text)
        QTest.keyClick(box.lineEdit(), Qt.Key.Key_Return)
    yield from choose(panel.settings.fill, "Mata Atl")
    picture("10-period")
    yield from click(panel, "calculate")
    seen["balance"] = panel.result.total.text()
    picture("11-balance")
    for name in ("map", "report"):
        yield from click(panel, name)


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


VIEWER = Opened()
sys.excepthook = lambda *error: seen.setdefault("fault", "".join(traceback.format_exception(*error)))
iface.mainWindow().setGeometry(QApplication.primaryScreen().geometry())
steps = {"first": first_day, "next": next_day, "panel": panel_day, "again": panel_again}[PLAN["day"]]()
QTimer.singleShot(500, advance)
