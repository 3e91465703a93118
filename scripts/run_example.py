"""`make run`: the made-up estate through the toolbox, or through the command line where there is no QGIS."""

import sys
from importlib.util import find_spec
from pathlib import Path

import headless
from standcarbon.standalone.cli import main as command_line

TITLE = "Carbon stock of a made-up estate"


def with_qgis(folder: Path) -> None:
    processing = headless.start()
    from qgis.core import QgsProcessingFeedback

    class Printed(QgsProcessingFeedback):
        def pushInfo(self, message: str) -> None:
            if not message.startswith("Results:"):
                print(message)

    def run(name: str, **parameters: object) -> dict[str, str]:
        return dict(processing.run(f"standcarbon:{name}", parameters, feedback=Printed()))

    stands = run("example", OUTPUT=str(folder / "example"))["STANDS_FILE"]
    result = run("estimate", INPUT=stands, DRAWS=1000, OUTPUT=str(folder / "carbon.gpkg"))["OUTPUT"]
    run("map", INPUT=result, TITLE=TITLE, OUTPUT=str(folder / "map.png"))
    run("report", INPUT=result, TITLE=TITLE, OUTPUT=str(folder / "report.html"), PDF=str(folder / "report.pdf"))
    print(f"\nMap sheet: {folder / 'map.png'}\nReport: {folder / 'report.html'}")
    headless.leave()


def without_qgis(folder: Path) -> int:
    stands, result = str(folder / "example" / "stands.gpkg"), str(folder / "carbon.gpkg")
    steps = (
        ["example", str(folder / "example")],
        ["estimate", stands, "-o", result],
        ["report", result, "--title", TITLE, "-o", str(folder / "report.html")],
    )
    return max(command_line(step) for step in steps)


if __name__ == "__main__":
    sys.exit((with_qgis if find_spec("qgis") else without_qgis)(Path(sys.argv[1])))
