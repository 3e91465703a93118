"""The stands' problems in plain words. A click on a stand goes to it."""

from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING

from qgis.PyQt.QtWidgets import QFrame, QTextBrowser

from ...core.ground.codes import meaning
from ...core.ground.fields import STATUSES
from ...core.ground.language import number, tr
from .questions import readable

if TYPE_CHECKING:
    from ...core.presenting.overview import Overview

# With more, the stands are listed together under what they have in common.
_MOST_TEXTS = 6


class ProblemsView(QTextBrowser):
    def __init__(self, go_to: Callable[[tuple[float, ...]], None]) -> None:
        super().__init__()
        self._go_to = go_to
        self._places: list[tuple[float, ...]] = []
        self.setOpenLinks(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.anchorClicked.connect(lambda link: self._go_to(self._places[int(link.fragment())]))

    def show_problems(self, overview: "Overview | None", warnings: Sequence[str]) -> None:
        self._places, place = [], self.verticalScrollBar().value()
        parts = [f"<p>{escape(readable(line))}</p>" for line in (*(overview.lines if overview else ()), *warnings)]
        for trouble in overview.troubles if overview else ():
            title = tr(STATUSES["failed" if trouble.is_failure else "warning"])
            colour = "#e0533d" if trouble.is_failure else "#d98e04"
            parts.append(
                f'<p><span style="color: {colour}">●</span> <b>{escape(title)}: {number(trouble.count_of_stands)}</b>'
            )
            by_text: dict[str, list[str]] = {}
            for stand in trouble.stands:
                by_text.setdefault(stand.text, []).append(self._link(stand.stand, stand.bounds))
            if len(by_text) > _MOST_TEXTS:
                by_text = {meaning(trouble.code): [link for links in by_text.values() for link in links]}
            parts += [f"<br>{escape(text)}<br>{', '.join(links)}" for text, links in by_text.items()]
            parts.append(" …</p>" if len(trouble.stands) < trouble.count_of_stands else "</p>")
        self.setHtml("".join(parts))
        self.verticalScrollBar().setValue(place)

    def _link(self, name: str, bounds: tuple[float, ...] | None) -> str:
        if bounds is None:
            return escape(name)
        self._places.append(bounds)
        return f'<a href="#{len(self._places) - 1}">{escape(name)}</a>'
