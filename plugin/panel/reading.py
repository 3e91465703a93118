"""How the files were read, with a list beside all that can be changed."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QScrollArea, QWidget

from ...core.commands.declarations.choice_names import choice_name
from ...core.ground.language import number, tr
from ...core.ground.variables import AMOUNTS, UNIT_CHOICES, VARIABLES
from ..choice_lists import model_title
from ..feedback import Listener
from ..profile import profile_catalogue
from .choices import OF_ANY_FILE, Choices
from .questions import Question, answers_for, question_of, questions_in, readable
from .runner import failure_of
from .widgets import ChoiceList, Entry, button, column, heading, named_choices, paragraph, row

if TYPE_CHECKING:
    from ...core.presenting.overview import Overview, ReadColumn, ReadSpecies

# These have a control of their own, below.
_ASKED_ELSEWHERE = ("fill", "biome", "date")
# The notes whose remedy is an option.
_ASKED_BY_STANDS = {"region": {"no_region"}, "zone": {"no_zone", "assumed_zone"}}


class ReadingView(QScrollArea):
    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed, self._choices, self._catalogue = changed, Choices(), profile_catalogue()
        self._columns: Mapping[str, list[str]] = {}
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_parts(self, *parts: Any) -> None:
        page, place = QWidget(), self.verticalScrollBar().value()
        column(page, *parts, margin=6).addStretch()
        # Later, since one of its own lists may be the caller.
        if old := self.takeWidget():
            old.deleteLater()
        self.setWidget(page)
        # A theme may make it transparent, and the old page would then show through.
        page.setAutoFillBackground(False)
        QTimer.singleShot(0, lambda: self.verticalScrollBar().setValue(place))

    def show_reading(self, choices: Choices, listener: Listener) -> None:
        self._choices, self._columns = choices, listener.columns
        overview: Overview | None = listener.details
        refusal = "" if overview else failure_of(listener)
        parts = [self._notice(refusal, getattr(listener.refusal, "answers", ()))] if refusal else []
        asked = {each.label for each in questions_in(refusal, self._columns)}
        for warning in listener.warnings:
            if {each.label for each in questions_in(warning, self._columns)} - asked:
                parts.append(self._notice(warning))
        if events := [Path(each).name for each in (choices.events, choices.more_events) if each]:
            parts.append(paragraph(tr("With the events of {files}, from the Balance tab.", files=events)))
        if overview:
            parts += [paragraph(sentence) for sentence in overview.sentences]
            parts.append(self._asked(Question(tr("What a row is"), "rows", "", answers_for("rows", "", {}))))
            parts += self._questions_of_stands(overview)
            parts += [heading(tr("Columns")), self._variables(overview.columns)]
            parts += [heading(tr("Species and models")), self._species(overview.species)] if overview.species else []
        if any(value for name, value in choices.options.items() if name not in OF_ANY_FILE) or choices.species:
            parts.append(button(tr("Undo my changes to the reading"), "undo", self._undo))
        self.show_parts(*parts)

    def _questions_of_stands(self, overview: "Overview") -> list[QHBoxLayout]:
        """An option that was answered stays, so that it can be changed."""
        codes = {trouble.code for trouble in overview.troubles}
        return [
            self._asked(question_of(option))
            for option, asking in _ASKED_BY_STANDS.items()
            if codes & asking or self._choices.get(option)
        ]

    def _undo(self) -> None:
        self._choices.forget_reading()
        self._changed()

    def _choose(self, option: str, key: str, value: Any) -> None:
        self._choices.put(option, key, value)
        self._changed()

    def _list(self, option: str, key: str, entries: Sequence[Entry], found: str = "") -> ChoiceList:
        """`found` is what the automatic choice came to."""
        chosen = self._choices.get(option, key)
        entries = [(found, None), *entries[1:]] if found and chosen is None else entries
        made = ChoiceList(entries, chosen, partial(self._choose, option, key))
        made.setObjectName(f"{option}:{key}")
        return made

    def _asked(self, question: Question, found: str = "") -> QHBoxLayout:
        return row(paragraph(question.label), self._list(question.option, question.key, question.answers, found))

    def _notice(self, message: str, answers: Sequence[str] = ()) -> QFrame:
        frame = QFrame()
        frame.setObjectName("question")
        frame.setStyleSheet(
            "#question { border: 1px solid #d98e04; border-radius: 3px; background: rgba(217, 142, 4, 35) }"
        )
        asked = [each for each in questions_in(message, self._columns, answers) if each.option not in _ASKED_ELSEWHERE]
        column(frame, paragraph(readable(message)), *(self._asked(each, tr("Choose…")) for each in asked), margin=6)
        return frame

    def _variables(self, columns: Sequence["ReadColumn"]) -> QGridLayout:
        grid = _grid((4, 4, 3))
        for index, each in enumerate(columns):
            name, entries = each.variable, answers_for("field", each.variable, self._columns)
            grid.addWidget(paragraph(tr(VARIABLES[name].label)), 2 * index, 0)
            grid.addWidget(self._list("field", name, entries, each.column), 2 * index, 1)
            if unit := self._unit(each):
                grid.addWidget(unit, 2 * index, 2)
            samples = textwrap.shorten("; ".join(each.samples), 34, placeholder="…")
            grid.addWidget(paragraph(samples, is_quiet=True), 2 * index + 1, 1, 1, 2)
        others = [
            (tr(each.label), name) for name, each in VARIABLES.items() if name not in {c.variable for c in columns}
        ]
        slot, last = QHBoxLayout(), 2 * len(columns)

        def offer_columns(name: str | None) -> None:
            while item := slot.takeAt(0):
                item.widget().deleteLater()
            if name:
                slot.addWidget(self._list("field", name, answers_for("field", name, self._columns), tr("Choose…")))

        grid.addWidget(ChoiceList([(tr("Another variable…"), None), *sorted(others)], None, offer_columns), last, 0)
        grid.addLayout(slot, last, 1, 1, 2)
        return grid

    def _unit(self, read: "ReadColumn") -> QWidget | None:
        name, variable = read.variable, VARIABLES[read.variable]
        if name == "age":
            unit = tr("months") if variable.units.get(read.unit, 1) < 1 else tr("years")
            return self._list("age_unit", "", answers_for("age_unit", "", {}), unit if read.unit else tr("Choose…"))
        if name in AMOUNTS:
            is_own = variable.units.get(read.unit, 1) == 1
            return self._list("per", name, answers_for("per", name, {}), tr(variable.unit) if is_own else tr("a total"))
        if name in UNIT_CHOICES:
            return self._list(
                "units", name, answers_for("units", name, {}), choice_name("units", read.unit or variable.unit)
            )
        return paragraph(tr(variable.unit)) if variable.unit else None

    def _species(self, species: Sequence["ReadSpecies"]) -> QGridLayout:
        grid, names = _grid((4, 7)), [(name, name) for name in self._catalogue.species.names()]
        models = [(model_title(model), model.id) for model in self._catalogue.of_kind("stock")]
        if all(each.text for each in species) and (
            sum(not each.species for each in species) > 1 or self._choices.get("species")
        ):
            grid.addWidget(paragraph(tr("All that are not known")), 0, 0)
            grid.addWidget(self._list("species", "", [*named_choices("species", ()), *names], tr("Choose…")), 0, 1)
        for index, each in enumerate(species, 1):
            found = each.species or tr("Not known: choose…")
            if each.text:
                chosen = self._choices.species.get(each.text)
                first = (choice_name("species", "auto") if chosen else found, None)
                choice = ChoiceList([first, *names, *models], chosen, partial(self._choose_species, each.text))
                choice.setObjectName(f"species:{each.text}")
            else:
                choice = self._list("species", "", [*named_choices("species", ()), *names], found)
            grid.addWidget(paragraph(f"{each.text or tr('(none)')} ({number(each.rows)})"), 2 * index, 0, 2, 1)
            grid.addWidget(choice, 2 * index, 1)
            used = [
                model_title(self._catalogue.models[name]) if name in self._catalogue.models else name
                for name in each.models
            ]
            grid.addWidget(paragraph("\n".join(used) or tr("No model"), is_quiet=True), 2 * index + 1, 1)
        return grid

    def _choose_species(self, text: str, target: str | None) -> None:
        self._choices.species = {name: each for name, each in (self._choices.species | {text: target}).items() if each}
        self._changed()


def _grid(stretches: Sequence[int]) -> QGridLayout:
    grid = QGridLayout()
    grid.setVerticalSpacing(1)
    for index, stretch in enumerate(stretches):
        grid.setColumnStretch(index, stretch)
    return grid
