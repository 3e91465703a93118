"""Algorithms as background tasks, as the toolbox runs them. A process of its own, since a fault here is a crash."""

import json

from input_files import TABLES
from support import linked_plugin, python, qgis_process

DRIVER = """
import json, sys, headless
headless.start()
from qgis.core import *
from qgis.PyQt.QtCore import QEventLoop
from standcarbon.plugin.compat import NO_THREADING

outcomes = []
for name, parameters in json.loads(sys.argv[1]):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("standcarbon:" + name)
    context, feedback, loop = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
    context.setProject(QgsProject.instance())
    if name == "map":
        # QGIS runs an algorithm with this flag on the main thread, as layouts need.
        assert algorithm.flags() & NO_THREADING
        outcomes.append(algorithm.run(parameters, context, feedback)[1])
        continue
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


def test_workbooks_again_and_again(processing, tmp_path):
    sources = [TABLES[f"{kind}-typed"](tmp_path) for kind in ("xlsx", "xls", "ods")] * 4
    in_background([("estimate", {"INPUT": source, "OUTPUT": "TEMPORARY_OUTPUT"}) for source in sources])


def test_scipy_and_matplotlib_first_loaded_in_different_runs(processing, example, tmp_path):
    runs = dict(every_algorithm(example, tmp_path))
    in_background([(name, runs[name]) for name in ("plots", "plots", "project")])


def every_algorithm(example, out):
    stands, result = {"INPUT": example / "stands.gpkg"}, {"INPUT": out / "c.gpkg"}
    return [
        ("example", {"OUTPUT": out / "example"}),
        ("models", {"OUTPUT": out / "models.html"}),
        ("estimate", stands | {"DRAWS": 100, "OUTPUT": out / "c.gpkg"}),
        ("check", stands | {"OUTPUT": out / "problems.gpkg", "REPORT": out / "check.html"}),
        ("compare", stands | {"TABLE": example / "inventario_2026.csv", "OUTPUT": out / "later.geojson"}),
        ("project", stands | {"YEARS": 3, "OUTPUT": out / "p.gpkg", "SERIES": out / "s.gpkg", "CHART": out / "p.png"}),
        ("change", {"BEFORE": out / "c.gpkg", "AFTER": out / "later.geojson", "OUTPUT": out / "d.gpkg"}),
        (
            "balance",
            {
                "INPUT": example / "register.gpkg",
                "EVENTS": example / "area_queimada.gpkg",
                "FROM": "2024-12-31",
                "TO": "2025-12-31",
                "OUTPUT": out / "b.gpkg",
                "SUMMARY": out / "b.xlsx",
            },
        ),
        ("plots", {"INPUT": example / "ficha_de_campo.csv", "STANDS": stands["INPUT"], "OUTPUT": out / "plots.csv"}),
        (
            "calibrate",
            {
                "INPUT": example / "parcelas_carbono.csv",
                "RASTER": example / "altura_dossel.tif",
                "STANDS": stands["INPUT"],
                "RESPONSE": "Carbono (t C/ha)",
                "OUTPUT": out / "mapped.gpkg",
                "MAP": out / "mapped.tif",
            },
        ),
        ("fit", {"KIND": "factor", "INPUT": example / "arvores_abatidas.csv", "OUTPUT": out / "bef.toml"}),
        ("summarize", result | {"ZONES": stands["INPUT"], "OUTPUT": out / "zones.shp"}),
        ("report", result | {"CHANGE": out / "d.gpkg", "OUTPUT": out / "r.html", "PDF": out / "r.pdf"}),
        ("explain", result | {"STAND": "T02", "OUTPUT": out / "stand.html"}),
        ("map", result | {"DPI": 50, "OUTPUT": out / "m.png"}),
        ("raster", result | {"CELL_SIZE": 20, "OUTPUT": out / "c.tif"}),
        ("batch", {"INPUT": out / "example", "FORCE": True, "OUTPUT": out / "batch"}),
    ]


def test_every_algorithm_twice(processing, example, tmp_path):
    from standcarbon.plugin.algorithms import ALGORITHMS

    runs = every_algorithm(example, tmp_path)
    assert {name for name, _ in runs} == {algorithm.command.name for algorithm in ALGORITHMS}
    in_background([run for run in runs for _ in range(2)])


def test_every_algorithm_in_qgis_process(processing, example, tmp_path):
    """QGIS's own program loads its libraries in another way than Python does, and has crashed where Python did not."""
    plugins = linked_plugin(tmp_path)
    for name, parameters in every_algorithm(example, tmp_path):
        arguments = [f"--{key}={value}" for key, value in parameters.items()]
        done = qgis_process(tmp_path / "profile", "run", f"standcarbon:{name}", *arguments, plugins=plugins)
        assert done.returncode == 0 and parameters["OUTPUT"].exists(), (name, done.stderr)
