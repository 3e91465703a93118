"""`make run`: the made-up estate through the toolbox, or through the command line where there is no QGIS."""

import sys
from importlib.util import find_spec
from pathlib import Path

import headless
from standcarbon.standalone.cli import main as command_line


def with_qgis(folder: Path) -> None:
    processing = headless.start()
    from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsProcessingFeedback, QgsVectorLayer
    from qgis.PyQt.QtCore import QSize

    from standcarbon.plugin.styles import style_stock

    class Printed(QgsProcessingFeedback):
        def pushInfo(self, message: str) -> None:
            if not message.startswith("Results:"):
                print(message)

    def run(name: str, **parameters: object) -> dict[str, str]:
        return dict(processing.run(f"standcarbon:{name}", parameters, feedback=Printed()))

    stands = run("example", OUTPUT=str(folder / "example"))["STANDS_FILE"]
    layer = QgsVectorLayer(run("estimate", INPUT=stands, OUTPUT=str(folder / "carbon.gpkg"))["OUTPUT"])
    style_stock(layer)
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(layer.extent().buffered(100))
    settings.setOutputSize(QSize(1200, 900))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(folder / "map.png"))
    headless.leave()


def without_qgis(folder: Path) -> int:
    stands, result = str(folder / "example" / "stands.gpkg"), str(folder / "carbon.gpkg")
    steps = (["example", str(folder / "example")], ["estimate", stands, "-o", result])
    return max(command_line(step) for step in steps)


if __name__ == "__main__":
    sys.exit((with_qgis if find_spec("qgis") else without_qgis)(Path(sys.argv[1])))
