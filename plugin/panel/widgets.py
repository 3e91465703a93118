"""The small widgets that the panel's parts share."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from html import escape
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from ...core.commands.declarations.choice_names import choice_name
from ...core.ground.language import day, tr

# A label and its value.
Entry = tuple[str, Any]


class ChoiceList(QComboBox):
    """It shrinks with the dock, and the wheel scrolls the panel instead of changing it."""

    def __init__(self, entries: Sequence[Entry], current: Any, chosen: Callable[[Any], None]) -> None:
        super().__init__()
        self._values = [value for _, value in entries]
        self.addItems([label for label, _ in entries])
        self.select(current)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setMaxVisibleItems(20)
        self.activated.connect(lambda index: chosen(self._values[index]))

    def select(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)
        self.setToolTip(escape(self.currentText()))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))
        super().showPopup()

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


class DateList(ChoiceList):
    """A few likely days, and any that is typed."""

    def __init__(self, no_date: str, days: Iterable[date], changed: Callable[[], None]) -> None:
        super().__init__([(no_date, None), *((day(each), None) for each in days)], None, lambda _: changed())
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setToolTip(tr("Choose a date, or type one."))
        self.lineEdit().editingFinished.connect(changed)

    def chosen(self) -> str:
        text = str(self.currentText()).strip()
        return "" if text == self.itemText(0) else text

    def show_date(self, text: str | None) -> None:
        self.setEditText(text or self.itemText(0))


def paragraph(text: str = "", is_quiet: bool = False) -> QLabel:
    """A user's text stays text."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(40)
    if is_quiet:
        font = label.font()
        font.setPointSizeF(0.88 * font.pointSizeF())
        label.setFont(font)
    return label


def heading(text: str) -> QLabel:
    label = paragraph(text)
    label.setStyleSheet("font-weight: bold")
    return label


def button(text: str, name: str, pressed: Callable[[], None], icon: str = "") -> QPushButton:
    made = QPushButton(QgsApplication.getThemeIcon(icon), text) if icon else QPushButton(text)
    made.setObjectName(name)
    made.clicked.connect(lambda: pressed())
    return made


def column(parent: QWidget, *parts: Any, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for part in parts:
        (layout.addWidget if isinstance(part, QWidget) else layout.addLayout)(part)
    return layout


def row(*parts: QWidget) -> QHBoxLayout:
    layout = QHBoxLayout()
    layout.setSpacing(4)
    for part in parts:
        layout.addWidget(part)
    return layout


def named_choices(option: str, choices: Iterable[str]) -> list[Entry]:
    """With automatic first, as None."""
    return [
        (choice_name(option, "auto"), None),
        *((choice_name(option, each), each) for each in choices if each != "auto"),
    ]
