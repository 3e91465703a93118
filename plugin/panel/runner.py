"""Runs the toolbox's algorithms for the panel, one at a time and in the background."""

from collections.abc import Callable
from typing import Any, NamedTuple

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProject, QgsTask
from qgis.PyQt.QtCore import QObject, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QApplication

from ...core.ground.language import tr
from ..feedback import Listener

Finished = Callable[[dict[str, Any] | None, Listener], None]


class _Run(NamedTuple):
    """A task does not own these, and QGIS would crash if Python dropped them."""

    task: QgsTask
    context: QgsProcessingContext
    listener: Listener


class Runner(QObject):
    """A new run cancels the one before it, whose end is then not told."""

    progressed = pyqtSignal(float)
    # Those that have not ended, even of a panel that has been closed.
    _running: list[_Run] = []

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._latest: _Run | None = None

    @property
    def is_busy(self) -> bool:
        return self._latest is not None

    def start(self, name: str, parameters: dict[str, Any], listener: Listener, finished: Finished) -> None:
        """`finished` gets no results if the run failed or was cancelled."""
        self.cancel()
        context = QgsProcessingContext()
        context.setProject(QgsProject.instance())
        algorithm = QgsApplication.processingRegistry().algorithmById(f"standcarbon:{name}")
        run = _Run(QgsProcessingAlgRunnerTask(algorithm, parameters, context, listener), context, listener)

        def executed(succeeded: bool, results: dict[str, Any]) -> None:
            # Not from within its own signal.
            QTimer.singleShot(0, lambda: Runner._running.remove(run))
            if self._latest is run:
                self._latest = None
                finished(results if succeeded and not listener.isCanceled() else None, listener)

        run.task.executed.connect(executed)
        listener.progressChanged.connect(self.progressed)
        self._latest = run
        self._running.append(run)
        QgsApplication.taskManager().addTask(run.task)

    def cancel(self) -> None:
        run, self._latest = self._latest, None
        if run:
            run.listener.cancel()


def run_now(name: str, parameters: dict[str, Any], listener: Listener, finished: Finished) -> None:
    """For a layout, which only the main thread may make. With no project, it leaves nothing behind but its file."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"standcarbon:{name}")
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        results, succeeded = algorithm.run(parameters, QgsProcessingContext(), listener)
    finally:
        QApplication.restoreOverrideCursor()
    finished(results if succeeded else None, listener)


def failure_of(listener: Listener) -> str:
    return (
        str(listener.refusal or "")
        or "\n".join(listener.errors[:1])
        or tr("Cancelled. Any earlier output is unchanged.")
    )
