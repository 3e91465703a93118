"""The panel on 5,000 stands. Prints the times to its reading and its result, and the main thread's longest wait."""

import sys
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import data

sys.path.append(str(Path(__file__).parent.parent / "scripts"))
import headless


def main(folder: Path) -> None:
    source = str(data.stand_file(folder, 5_000))
    headless.start()
    from qgis.core import QgsApplication, QgsProject, QgsVectorLayer

    panel = headless.panel()
    ticks: list[float] = []

    def time_until(is_done: Callable[[], Any]) -> float:
        start = time.perf_counter()
        moments = [start]
        while not is_done():
            QgsApplication.processEvents()
            time.sleep(0.002)
            moments.append(time.perf_counter())
        ticks.extend(later - earlier for earlier, later in pairwise(moments))
        return moments[-1] - start

    times = []
    for _ in range(3):
        QgsProject.instance().clear()
        time_until(lambda: panel.reading.findChild(type(panel.settings.fill), "field:dap") is None)
        QgsProject.instance().addMapLayer(QgsVectorLayer(source, "stands"))
        reading = time_until(lambda: panel.reading.findChild(type(panel.settings.fill), "field:dap"))
        panel.calculate.click()
        times.append((reading, time_until(panel.result.total.text)))
    print(*map(min, zip(*times, strict=True)), max(ticks))
    headless.leave()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
