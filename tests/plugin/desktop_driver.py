"""Runs inside the QGIS desktop, through --code: reads the notice, presses its button if told to, and runs the example.

What it sees goes to the file that DRIVER_OUTPUT names, beside screenshots of the window.
"""

import json
import os
import sys
import traceback
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QLabel, QPushButton
from qgis.utils import iface, unloadPlugin

OUTPUT = Path(os.environ["DRIVER_OUTPUT"])
seen = {}


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def notice():
    labels = (item.findChild(QLabel, "standcarbon_notice") for item in iface.messageBar().items())
    return next(filter(None, labels), None)


def look(name):
    wait(200)
    seen[name] = notice().text() if notice() else None
    iface.mainWindow().grab().save(str(OUTPUT.with_name(f"{OUTPUT.stem}-{name}.png")))


def press():
    notice().parent().findChild(QPushButton).click()


def run_example():
    import processing

    folder = OUTPUT.with_suffix("")
    processing.run("standcarbon:example", {"OUTPUT": str(folder)})
    result = str(folder / "carbon.gpkg")
    results = processing.run("standcarbon:estimate", {"INPUT": str(folder / "stands.gpkg"), "OUTPUT": result})
    processing.run("standcarbon:report", {"INPUT": result, "OUTPUT": str(folder / "report.html")})
    return results["STANDS_OK"]


def drive():
    iface.mainWindow().resize(1280, 720)
    look("start")
    seen["pandas_at_start"] = "pandas" in sys.modules
    seen["menus"] = [action.text() for action in iface.pluginMenu().actions()]
    if action := os.environ.get("DRIVER_ACTION"):
        press()
        seen["pressed"] = notice().text()
        if action == "cancel":
            press()
        while "Installing" in notice().text():
            wait(200)
        look("end")
    seen["has_placeholder"] = bool(QgsApplication.processingRegistry().algorithmById("standcarbon:requirements"))
    try:
        seen["run"] = run_example()
    except Exception as error:
        seen["run"] = str(error)
    seen["files"] = {name: getattr(sys.modules.get(name), "__file__", None) for name in ("numpy", "shapely")}
    iface.messageBar().clearWidgets()
    wait(200)
    seen["unloaded"] = unloadPlugin("standcarbon")
    seen["menus_left"] = [action.text() for action in iface.pluginMenu().actions()]


def main():
    try:
        drive()
    except Exception:
        seen["crash"] = traceback.format_exc()
    OUTPUT.write_text(json.dumps(seen), encoding="utf-8")
    os._exit(0)


QTimer.singleShot(0, main)
