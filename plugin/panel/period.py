"""The controls that make the run a balance: its start, its events and last year's result."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QFormLayout, QFrame, QScrollArea, QWidget

from ...core.ground.language import number, tr
from .choices import Choices
from .widgets import ChoiceList, DateList, Entry, paragraph


class PeriodForm(QScrollArea):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed, self._choices = changed, Choices()
        ends = [date(date.today().year - back, 12, 31) for back in (1, 2)]
        self.start = DateList(tr("No balance"), ends, self._take)
        self.events, self.more_events, self.opening = self._files = QgsFileWidget(), QgsFileWidget(), QgsFileWidget()
        self.events.lineEdit().setPlaceholderText(tr("A table, or a map such as a burn scar"))
        for each in self._files:
            # Not at every letter that is typed.
            each.fileChanged.connect(lambda path: self._take() if not path or Path(path).is_file() else None)
            each.lineEdit().editingFinished.connect(self._take)
        ages: list[Entry] = [(tr("Every age"), 0), *((number(age), age) for age in (1, 2, 3, 4, 5))]
        self.min_age = ChoiceList(ages, 0, self._age_chosen)
        page = QWidget()
        form = QFormLayout(page)
        form.addRow(
            paragraph(tr("A balance runs from the end of this day to the Date below. For 2026, choose 31/12/2025."))
        )
        form.addRow(tr("Balance since"), self.start)
        form.addRow(tr("Events"), self.events)
        form.addRow(tr("More events"), self.more_events)
        form.addRow(tr("Last year's result"), self.opening)
        form.addRow(tr("Minimum age (years)"), self.min_age)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def show_choices(self, choices: Choices) -> None:
        self._choices = choices
        self.start.show_date(choices.start)
        self.min_age.select(choices.min_age)
        for box, path in zip(self._files, (choices.events, choices.more_events, choices.opening), strict=True):
            box.blockSignals(True)
            box.setFilePath(path)
            box.blockSignals(False)

    def _take(self) -> None:
        choices, shown = self._choices, (self.start.chosen(), *(each.filePath() for each in self._files))
        if shown != (choices.start, choices.events, choices.more_events, choices.opening):
            choices.start, choices.events, choices.more_events, choices.opening = shown
            self._changed()

    def _age_chosen(self, age: float) -> None:
        self._choices.min_age = age
        self._changed()
