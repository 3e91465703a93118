"""A message that names an option is a question, and a list answers it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...core.commands import COMMANDS
from ...core.ground.language import tr
from ...core.ground.variables import BASES, UNIT_CHOICES, VARIABLES
from .widgets import Entry, named_choices

_MARK = re.compile("\ue000(\\w+):(\\w*)\ue001")
_OPTIONS = {option.name: option for option in COMMANDS["check"].options}


class Question(NamedTuple):
    label: str
    option: str
    key: str
    answers: list[Entry]


def marked(name: str, key: str, value: str) -> str:
    """How the panel's runs name an option, so that it can be found in their messages."""
    return f"\ue000{name}:{key}\ue001"


def readable(message: str) -> str:
    return _MARK.sub(lambda mark: f"“{_label(mark[1], mark[2])}”", message)


def _label(option: str, key: str) -> str:
    if key in VARIABLES:
        name = tr(VARIABLES[key].label)
        return tr("Column: {variable}", variable=name) if option == "field" else name
    return tr(_OPTIONS[option].label) if option in _OPTIONS else option


def questions_in(message: str, columns: Mapping[str, list[str]], answers: Sequence[str] = ()) -> list[Question]:
    """`columns` are each input's, and `answers` those that the refusal itself offers."""
    asked = dict.fromkeys(_MARK.findall(message))
    found = (Question(_label(name, key), name, key, answers_for(name, key, columns, answers)) for name, key in asked)
    return [_likeliest_first(question, message) for question in found if len(question.answers) > 1]


def question_of(option: str) -> Question:
    return Question(_label(option, ""), option, "", answers_for(option, "", {}))


def _likeliest_first(question: Question, message: str) -> Question:
    """The columns that the message names. Doing without a key that is needed would merge stands."""
    if question.option != "field":
        return question
    automatic, *others = (each for each in question.answers if each[1] != "" or question.key not in ("project", "farm"))
    return question._replace(answers=[automatic, *sorted(others, key=lambda each: f"'{each[1]}'" not in message)])


def answers_for(option: str, key: str, columns: Mapping[str, list[str]], offered: Sequence[str] = ()) -> list[Entry]:
    automatic, on_map, in_table = named_choices(option, ()), columns.get("input", []), columns.get("table", [])
    if option == "field" and key:
        names = dict.fromkeys([*in_table, *on_map])
        return [*automatic, (tr("(not used)"), ""), *((name, name) for name in names if name.lower() != "fid")]
    if option == "join":
        return [
            *automatic,
            *((f"{ours} = {theirs}", f"{ours}={theirs}") for ours in on_map[:40] for theirs in in_table[:40]),
        ]
    if option == "per" and key:
        return named_choices(option, BASES if key == "volume" else BASES[1:])
    if option == "units" and key in UNIT_CHOICES:
        return named_choices(option, UNIT_CHOICES[key])
    if option in _OPTIONS and _OPTIONS[option].kind == "choice":
        return named_choices(option, _OPTIONS[option].choices)
    return [*automatic, *((name, name) for name in offered if option == "sheet")]
