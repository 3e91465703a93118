"""The total, and the buttons that make and open the map, the report and the spreadsheet."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from qgis.PyQt.QtWidgets import QFrame, QTextBrowser, QWidget

from ...core.ground.language import tr
from ...core.presenting.document import Block, Text, to_rich_text
from .widgets import button, column, paragraph, row

if TYPE_CHECKING:
    from ...core.presenting.headline import Headline


class ResultView(QWidget):
    def __init__(self, make: Callable[[str], None]) -> None:
        super().__init__()
        self.total, self.about = paragraph(), QTextBrowser()
        self.total.setObjectName("total")
        self.total.setStyleSheet(f"font-weight: bold; font-size: {1.35 * self.font().pointSizeF():.1f}pt")
        self.about.setFrameShape(QFrame.Shape.NoFrame)
        self.buttons = [
            button(tr("Map"), "map", partial(make, "map"), "/mActionNewLayout.svg"),
            button(tr("Report"), "report", partial(make, "report"), "/mActionSaveAsPDF.svg"),
            button(tr("Spreadsheet"), "spreadsheet", partial(make, "spreadsheet"), "/mActionOpenTable.svg"),
        ]
        self._blocks: list[Block] = []
        column(self, self.total, self.about, row(*self.buttons), margin=6)
        self.show_headline(None)

    def show_headline(self, top: "Headline | None") -> None:
        self.total.setText(f"{top.carbon} t C  ·  {top.co2e} t CO₂eq" if top else "")
        self._blocks = top.blocks(is_narrow=True) if top else [Text(tr("Press Calculate."))]
        self.say("")
        self.allow(top is not None)

    def say(self, alert: str) -> None:
        self.about.setHtml(to_rich_text([*([Text(alert, "alert")] if alert else []), *self._blocks]))

    def allow(self, is_ready: bool) -> None:
        for each in self.buttons:
            each.setEnabled(is_ready)
