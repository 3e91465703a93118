"""The dock: it holds the choices, starts the runs, and shows what they find."""

from collections.abc import Callable
from html import escape
from typing import Any

from qgis.core import QgsPointXY, QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget, QgsMapToolEmitPoint
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QFrame, QProgressBar, QTabWidget, QTextBrowser, QWidget

from ...core.ground.language import tr
from ...core.ground.text import words
from ..feedback import Listener
from ..help import help_url
from ..profile import settings_folder
from .choices import Choices
from .inputs import Inputs
from .outputs import open_file, output_path, replace_result, result_layer
from .period import PeriodForm
from .picking import go_to, row_at
from .problems import ProblemsView
from .questions import marked
from .reading import ReadingView
from .result import ResultView
from .runner import Runner, failure_of, run_now
from .settings import Settings, SigningForm
from .watch import LayerWatch, file_stamps
from .widgets import button, column, paragraph, row

_WAIT_MS = 60
_DRAWS = 1000
# The algorithm of each button, and the end of its file's name.
_PRODUCTS = {"map": ("map", "map.pdf"), "report": ("report", "report.pdf"), "spreadsheet": ("report", "report.xlsx")}


class Panel(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__("Stand Carbon", iface.mainWindow())
        self.setObjectName("StandCarbonPanel")
        self._iface, self.choices = iface, Choices()
        self._reader, self._worker, self._explainer = Runner(self), Runner(self), Runner(self)
        self._is_sample = self._is_loading = self._is_stale = False
        self._stands_watch, self._result_watch = LayerWatch(self._changed), LayerWatch(self._result_edited)
        self._stamps: list[tuple[str, int, int]] = []
        self._soon = QTimer(self)
        self._soon.setSingleShot(True)
        self._soon.setInterval(_WAIT_MS)
        self._soon.timeout.connect(self._read)
        self._pointer = QgsMapToolEmitPoint(iface.mapCanvas())
        self._pointer.canvasClicked.connect(self._explain)
        self._build()
        project = QgsProject.instance()
        project.readProject.connect(self.load)
        project.cleared.connect(self.load)
        project.layerLoaded.connect(self._await_project)
        project.layersAdded.connect(self._layers_changed)
        project.layersRemoved.connect(self._layers_changed)
        self.visibilityChanged.connect(self._shown)
        # The user comes back from the spreadsheet.
        QApplication.instance().applicationStateChanged.connect(self._look_at_files)
        self.load()

    def _build(self) -> None:
        self.inputs, self.settings = Inputs(self._files_chosen, self._make_example), Settings(self._changed)
        self.reading, self.problems = ReadingView(self._changed), ProblemsView(self._go_to)
        self.result, self.signing = ResultView(self._make), SigningForm(self._signed)
        self.period = PeriodForm(self._changed)
        self.explanation, stand = QTextBrowser(), QWidget()
        self.explanation.setFrameShape(QFrame.Shape.NoFrame)
        column(
            stand,
            button(tr("Click a stand on the map"), "pick", self._point, "/mActionIdentify.svg"),
            self.explanation,
            margin=6,
        )
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.setStyleSheet("QTabBar::tab { padding: 4px 4px; min-width: 0; margin: 0 }")
        pages = (self.reading, self.problems, self.period, self.result, stand, self.signing)
        for page, title in zip(
            pages, (tr("Reading"), tr("Problems"), tr("Balance"), tr("Result"), tr("Stand"), tr("Signing")), strict=True
        ):
            self.tabs.addTab(page, title)
        self.calculate = button(tr("Calculate"), "calculate", self._calculate, "/mActionStart.svg")
        self.progress = QProgressBar()
        self._worker.progressed.connect(lambda done: self.progress.setValue(int(done)))
        actions = row(
            self.progress,
            self.calculate,
            button(tr("Help"), "help", lambda: QDesktopServices.openUrl(QUrl(help_url()))),
        )
        actions.setStretch(0, 1)
        actions.setStretch(1, 1)
        page = QWidget()
        column(page, self.inputs, self.tabs, self.settings, actions, margin=4).setStretch(1, 1)
        self.setWidget(page)
        self._show_busy()

    @property
    def stands(self) -> QgsVectorLayer | None:
        return self.inputs.stands.currentLayer()

    @property
    def is_idle(self) -> bool:
        return not (self._soon.isActive() or self._reader.is_busy or self._worker.is_busy or self._explainer.is_busy)

    def load(self) -> None:
        """The choices of the project that is open."""
        self.stop()
        project = QgsProject.instance()
        self.choices = Choices.load(project)
        self.inputs.leave_out_results()
        if layer := project.mapLayer(self.choices.stands):
            self.inputs.stands.setLayer(layer)
        self.inputs.table.setFilePath(self.choices.table)
        self.settings.show_choices(self.choices)
        self.signing.show_choices(self.choices)
        self.period.show_choices(self.choices)
        self.result.show_headline(None)
        if result_layer(self.choices):
            self.result.say(
                tr("The result layer is from an earlier calculation, perhaps of other data. Calculate again.")
            )
        self.explanation.clear()
        self._is_loading, self._is_stale, self._stamps = False, True, file_stamps(self.choices, self.stands)
        self._show_busy()
        self._soon.start()

    def stop(self) -> None:
        self._soon.stop()
        for runner in (self._reader, self._worker, self._explainer):
            runner.cancel()
        self._iface.mapCanvas().unsetMapTool(self._pointer)

    def _shown(self, is_visible: bool) -> None:
        if is_visible:
            self._soon.start()

    def _layers_changed(self) -> None:
        self.inputs.leave_out_results()
        self._show_busy()
        if (self.stands.id() if self.stands else "") != self.choices.stands:
            self._soon.start()

    def _files_chosen(self) -> None:
        self._soon.start()

    def _await_project(self) -> None:
        """Its layers arrive one by one, and none of them is the user's choice."""
        self._is_loading = True

    def _take_files(self) -> None:
        stands, table = self.stands.id() if self.stands else "", self.inputs.table.filePath()
        if (stands, table) != (self.choices.stands, self.choices.table) and stands:
            self.choices.forget_reading()
            self.choices.stands, self.choices.table = stands, table
            self.period.show_choices(self.choices)
            self.tabs.setCurrentWidget(self.reading)
            self._changed()
            self._soon.stop()
        self._stands_watch.follow(self.stands)

    def _look_at_files(self) -> None:
        if self.isVisible() and not self._is_loading and file_stamps(self.choices, self.stands) != self._stamps:
            self._changed()

    def _result_edited(self) -> None:
        if not self._is_stale:
            self.result.say(
                tr("The result layer was filtered or edited. This total is the run's; the buttons take what is left.")
            )

    def _changed(self) -> None:
        """What is shown as the result is no longer of these choices."""
        self.choices.save(QgsProject.instance())
        self._is_stale, self._stamps = True, file_stamps(self.choices, self.stands)
        self._worker.cancel()
        self._show_busy()
        if result_layer(self.choices):
            self.result.say(tr("The choices or the data have changed since this result. Calculate again."))
        self._soon.start()

    def _signed(self) -> None:
        self.choices.title_block, self.choices.folder = self.signing.texts(), self.signing.folder.filePath()
        self.choices.save(QgsProject.instance())

    def _show_busy(self) -> None:
        is_busy = self._worker.is_busy
        self.progress.setVisible(is_busy)
        self.progress.setValue(0)
        self.calculate.setText(tr("Cancel") if is_busy else tr("Calculate"))
        self.calculate.setEnabled(self.stands is not None or is_busy)
        self.result.allow(result_layer(self.choices) is not None and not is_busy and not self._is_stale)
        self.inputs.example.setVisible(self.stands is None)

    def _read(self, finds_overlaps: bool = False) -> None:
        if self._is_loading or not self.isVisible():
            return
        self._take_files()
        self._show_busy()
        if self.stands is None:
            self._reader.cancel()
            hint = tr(
                "Choose a layer of stands, or open one with the … button. With no map, open the spreadsheet there."
            )
            self.reading.show_parts(paragraph(hint))
            self.tabs.setCurrentWidget(self.reading)
            self._show_problems(Listener())
            return
        if not finds_overlaps:
            self.reading.setEnabled(False)
        listener = Listener()
        listener.namer, listener.wants_layers = marked, False
        parameters = self.choices.parameters(self.stands) | {"SKIP_OVERLAPS": not finds_overlaps}
        self._reader.start("check", parameters, listener, self._show_overlaps if finds_overlaps else self._show_reading)

    def _show_reading(self, results: dict[str, Any] | None, listener: Listener) -> None:
        # Where the reading was refused it may be one, and the run must then give that same refusal.
        self._is_sample = listener.details is None or listener.details.is_sample
        self.reading.show_reading(self.choices, listener)
        self._show_problems(listener)
        if results is None:
            self.tabs.setCurrentWidget(self.reading)
        elif not self._is_sample and not self._worker.is_busy:
            # The slow part of a check comes second.
            self._read(finds_overlaps=True)

    def _show_overlaps(self, results: dict[str, Any] | None, listener: Listener) -> None:
        if results is not None:
            self._show_problems(listener)

    def _show_problems(self, listener: Listener) -> None:
        self.reading.setEnabled(True)
        self.problems.show_problems(listener.details, listener.warnings)
        count = len(listener.warnings) + len(listener.details.troubles if listener.details else ())
        self.tabs.setTabText(self.tabs.indexOf(self.problems), tr("Problems") + (f" ({count})" if count else ""))

    def _go_to(self, bounds: tuple[float, ...]) -> None:
        if self.stands:
            go_to(self._iface.mapCanvas(), self.stands, bounds)

    def _work(self, name: str, parameters: dict[str, Any], done: Callable[[dict[str, Any], Listener], None]) -> None:
        def finished(results: dict[str, Any] | None, listener: Listener) -> None:
            if results:
                done(results, listener)
            else:
                self.tabs.setCurrentWidget(self.result)
                self.result.say(failure_of(listener))
            self._show_busy()

        (run_now if name == "map" else self._worker.start)(name, parameters, Listener(), finished)
        self._show_busy()

    def _make_example(self) -> None:
        def opened(results: dict[str, Any], listener: Listener) -> None:
            self.inputs.open_stands(results["STANDS_FILE"], tr("Example stands (made up)"))

        self._work("example", {"OUTPUT": str(settings_folder() / "example")}, opened)

    def _calculate(self) -> None:
        if self._worker.is_busy or self.stands is None:
            self._worker.cancel()
            self._show_busy()
            return
        self._take_files()
        self._look_at_files()
        choices, stands = self.choices, self.stands
        if (choices.start or choices.events or choices.more_events) and not choices.get("date"):
            self.tabs.setCurrentWidget(self.result)
            self.result.say(tr("A balance, or a list of events, needs the day on which it ends. Choose the Date."))
            return
        if choices.start:
            # By its date, so that it does not replace the last one, which may be its opening.
            ending = f"balance_{'-'.join(words(choices.get('date')))}.gpkg"
            output = {"OUTPUT": str(output_path(choices, stands, ending))}
            self._work("balance", choices.balance_parameters(stands) | output, self._show_result)
            return
        parameters = choices.parameters(stands) | {"OUTPUT": str(output_path(choices, stands, "carbon.gpkg"))}
        # A sample that is completed has its sampling error alone.
        if not (self._is_sample and any(map(choices.get, ("date", "fill", "dead_matter")))):
            parameters["DRAWS"] = _DRAWS
        self._work("estimate", parameters, self._show_result)

    def _show_result(self, results: dict[str, Any], listener: Listener) -> None:
        if self.stands is None:
            return
        self._iface.setActiveLayer(layer := replace_result(self.choices, self.stands, results["OUTPUT"]))
        self._result_watch.follow(layer)
        self.choices.save(QgsProject.instance())
        self._is_stale = False
        self.result.show_headline(listener.details)
        if listener.details and listener.details.figures["total_c_t"] is None:
            self.result.say(tr("No stand could be estimated. Problems gives each one's reason."))
        elif self.choices.start and self.choices.get("dead_matter"):
            self.result.say(tr("A balance is of living trees, and leaves out dead wood and litter."))
        self.tabs.setCurrentWidget(self.result)
        self.explanation.clear()
        self._point()

    def _make(self, product: str) -> None:
        (name, ending), layer = _PRODUCTS[product], result_layer(self.choices)
        self._look_at_files()
        if layer is None or self.stands is None or self._is_stale:
            return
        self._signed()
        ending = f"balance_{ending}" if self.choices.start else ending
        block = {key.upper(): text or "-" for key, text in self.choices.title_block.items()}
        parameters = {"INPUT": layer, "OUTPUT": str(output_path(self.choices, self.stands, ending)), **block}
        self._work(name, parameters, lambda results, listener: open_file(results["OUTPUT"]))

    def _point(self) -> None:
        self._iface.mapCanvas().setMapTool(self._pointer)

    def _explain(self, point: QgsPointXY) -> None:
        def show(text: str) -> None:
            self.explanation.setHtml(text)
            self.tabs.setCurrentWidget(self.explanation.parentWidget())

        def finished(results: dict[str, Any] | None, listener: Listener) -> None:
            show(listener.details or escape(failure_of(listener)))

        if (layer := result_layer(self.choices)) is None:
            show(escape(tr("Press Calculate.")))
        elif layer.isSpatial() and (number_of_row := row_at(self._iface.mapCanvas(), layer, point)):
            listener = Listener()
            listener.wants_layers = False
            self._explainer.start("explain", {"INPUT": layer.id(), "STAND": f"#{number_of_row}"}, listener, finished)
