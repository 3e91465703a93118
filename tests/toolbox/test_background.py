"""Algorithms as background tasks, as the toolbox runs them. A process of its own, since a fault here is a crash."""

import json

from support import python

DRIVER = """
import json, sys, headless
headless.start()
from qgis.core import *
from qgis.PyQt.QtCore import QEventLoop

outcomes = []
for name, parameters in json.loads(sys.argv[1]):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("standcarbon:" + name)
    context, feedback, loop = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
    context.setProject(QgsProject.instance())
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda ok, results: outcomes.append(ok and bool(results) or feedback.textLog()))
    task.executed.connect(loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
print(json.dumps([outcomes, sorted({"pyproj", "geopandas", "pyogrio"} & set(sys.modules))]))
headless.leave()
"""


def in_background(runs):
    done = python(DRIVER, json.dumps(runs, default=str))
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1]) == [[True] * len(runs), []]


def test_estimate_ten_times_in_a_row(processing, example, tmp_path):
    outputs = ["TEMPORARY_OUTPUT", tmp_path / "out.gpkg"] * 5
    in_background([("estimate", {"INPUT": example / "stands.gpkg", "OUTPUT": output}) for output in outputs])
