"""Coordinate systems outlive the threads of the tasks that used them. Each case has a QGIS of its own."""

import json

import geopandas
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, estate, python, saved, written

DRIVER = """
import gc, json, sys, headless
headless.start()
from qgis.core import *
from qgis.PyQt.QtCore import QEventLoop, QThreadPool

name, parameters, files = json.loads(sys.argv[1])
contexts = []

def in_a_task():
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(name)
    context, feedback, loop, found = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop(), {}
    contexts.append(context)
    context.setProject(QgsProject.instance())
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda ok, results: (found.update(results), loop.quit()))
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    assert found, feedback.textLog()
    return {key: value for key, value in found.items() if isinstance(value, float)}

def coordinate_systems():
    layers = [*map(QgsVectorLayer, files), *contexts[0].temporaryLayerStore().mapLayers().values()]
    systems = [layer.crs() for layer in layers if layer.isSpatial()]
    systems += [QgsCoordinateReferenceSystem(f"EPSG:{code}") for code in (4326, 31982, 32722)]
    systems += [QgsEllipsoidUtils.ellipsoidParameters(crs.ellipsoidAcronym()).crs for crs in systems]
    return systems

first = in_a_task()
held = coordinate_systems()
before = [crs.toWkt() for crs in held]
# What a pause of 30 s does: the idle threads end.
manager = QgsApplication.taskManager()
(manager.threadPool() if hasattr(manager, "threadPool") else QThreadPool.globalInstance()).waitForDone()
after = [[crs.toWkt() for crs in systems] for systems in (held, coordinate_systems())]
print(json.dumps({"whole": all(before) and after == [before] * 2, "same": in_a_task() == first}))
headless.leave()
"""
STANDS = [EUCALYPTUS | {"id": name} for name in "ab"]
NO_EPSG_CODE = "+proj=tmerc +lon_0=-50.5 +k=0.9999 +x_0=200000 +y_0=10000000 +ellps=GRS80"


def after_a_pause(name, parameters, *files):
    done = python(DRIVER, json.dumps([f"standcarbon:{name}", parameters, files], default=str))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


WHOLE = {"whole": True, "same": True}


@pytest.mark.parametrize(
    ("source", "crs", "target"),
    [
        ("in.gpkg", 31982, "TEMPORARY_OUTPUT"),
        ("in.gpkg", NO_EPSG_CODE, "TEMPORARY_OUTPUT"),
        ("in.gpkg", NO_EPSG_CODE, "out.shp"),
        ("in.shp", 31982, "out.gpkg"),
        ("in.shp", NO_EPSG_CODE, "out.gpkg"),
        ("in.geojson", 4326, "out.fgb"),
        ("in.gpkg|subset=id = 'a'", 31982, "TEMPORARY_OUTPUT"),
    ],
)
def test_estimate(processing, tmp_path, source, crs, target):
    files = [saved(estate(STANDS).to_crs(crs), tmp_path / source.split("|")[0])]
    files += [tmp_path / target] if "." in target else []
    parameters = {"INPUT": tmp_path / source, "OUTPUT": files[1] if "." in target else target}
    assert after_a_pause("estimate", parameters, *files) == WHOLE
    assert all(geopandas.read_file(path).crs is not None for path in files)


def test_the_example(processing, tmp_path):
    assert after_a_pause("example", {"OUTPUT": tmp_path / "example"}, tmp_path / "example/stands.gpkg") == WHOLE


def test_a_raster_in_another_crs(processing, tmp_path):
    standalone.estimate(estate(STANDS).to_crs(4674), tmp_path / "c.gpkg")
    assert after_a_pause("raster", {"INPUT": tmp_path / "c.gpkg", "OUTPUT": tmp_path / "c.tif"}) == WHOLE


def test_plots_placed_by_degrees(processing, tmp_path):
    stands = saved(estate(STANDS), tmp_path / "in.gpkg")
    place = estate(STANDS).centroid.to_crs(4326)[0]
    plots = written(tmp_path / "p.csv", f"plot,lon,lat,dap,ht,n\n1,{place.x},{place.y},15,23,1100\n")
    assert after_a_pause("plots", {"INPUT": plots, "STANDS": stands}, stands) == WHOLE


def test_a_crs_that_another_tool_lost_is_refused(processing, tmp_path):
    code = """
import sys, threading, headless
processing = headless.start()
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.PyQt.QtCore import QThread

class OtherTool(QThread):
    def run(self):
        self.crs = QgsCoordinateReferenceSystem("EPSG:31982")
        made.set(), used.wait()

made, used, thread = threading.Event(), threading.Event(), OtherTool()
thread.start(), made.wait()
layer = QgsVectorLayer(sys.argv[1])
layer.setCrs(thread.crs)
layer.crs().toWkt()
used.set(), thread.wait()
for _ in range(500):
    if layer.crs().toWkt(): QThread.msleep(10)
if layer.crs().toWkt(): print("not lost")
try: processing.run("standcarbon:estimate", {"INPUT": layer, "OUTPUT": sys.argv[2]})
except Exception as error: print(error)
headless.leave()"""
    done = python(code, saved(estate(STANDS), tmp_path / "in.shp"), tmp_path / "out.shp")
    if "not lost" in done.stdout:
        pytest.skip("this QGIS does not lose a CRS with its thread")
    assert "restart QGIS" in done.stdout, done.stderr
    assert not (tmp_path / "out.shp").exists()
