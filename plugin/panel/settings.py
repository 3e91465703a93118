"""The controls for the date, the filling and the pools, and the title block's form."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from ...core.commands.declarations.choice_names import choice_name
from ...core.files.title_block import TITLE_BLOCK_FILE, load_title_block
from ...core.ground.fields import CLIMATES, POOLS, TITLE_BLOCK
from ...core.ground.language import tr
from ...core.ground.variables import BIOMES
from ..profile import settings_folder
from .choices import Choices
from .widgets import ChoiceList, DateList, Entry


class Settings(QWidget):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed, self._choices = changed, Choices()
        today = date.today()
        days = (today, date(today.year - 1, 12, 31), date(today.year, 12, 31))
        self.date = DateList(tr("As measured"), days, self._date_chosen)
        fills: list[Entry] = [(tr("No"), (None, None)), (tr("Yes"), (True, None))]
        fills += [(tr("Yes, in the biome {name}", name=choice_name("biome", biome)), (True, biome)) for biome in BIOMES]
        self.fill = ChoiceList(fills, None, partial(self._chosen, ("fill", "biome")))
        pools: list[Entry] = [(choice_name("pools", name), (None if name == "total" else name, None)) for name in POOLS]
        pools += [
            (tr("With dead wood and litter: {climate}", climate=tr(label)), (None, name))
            for name, label in CLIMATES.items()
        ]
        self.pools = ChoiceList(pools, None, partial(self._chosen, ("pools", "dead_matter")))
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(3)
        form.addRow(tr("Date"), self.date)
        form.addRow(tr("Fill what was not measured"), self.fill)
        form.addRow(tr("Pools"), self.pools)

    def show_choices(self, choices: Choices) -> None:
        self._choices = choices
        self.date.show_date(choices.get("date"))
        self.fill.select((choices.get("fill"), choices.get("biome")))
        self.pools.select((choices.get("pools"), choices.get("dead_matter")))

    def _date_chosen(self) -> None:
        chosen = self.date.chosen() or None
        if chosen != self._choices.get("date"):
            self._chosen(("date",), (chosen,))

    def _chosen(self, options: tuple[str, ...], values: tuple[Any, ...]) -> None:
        for option, value in zip(options, values, strict=True):
            self._choices.put(option, "", value)
        self._changed()


class SigningForm(QScrollArea):
    """A new project starts from the title block that was last used."""

    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        page, self._boxes = QWidget(), {name: QLineEdit() for name in TITLE_BLOCK}
        form = QFormLayout(page)
        for name, box in self._boxes.items():
            box.setObjectName(name)
            box.editingFinished.connect(changed)
            form.addRow(tr(TITLE_BLOCK[name]), box)
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.folder.lineEdit().setPlaceholderText(tr("Beside the project, or the stands"))
        self.folder.fileChanged.connect(lambda path: changed())
        form.addRow(tr("Output folder"), self.folder)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def show_choices(self, choices: Choices) -> None:
        block = choices.title_block or load_title_block(settings_folder() / TITLE_BLOCK_FILE)
        for name, box in self._boxes.items():
            box.setText(block.get(name, ""))
        self.folder.blockSignals(True)
        self.folder.setFilePath(choices.folder)
        self.folder.blockSignals(False)

    def texts(self) -> dict[str, str]:
        return {name: box.text().strip() for name, box in self._boxes.items()}
