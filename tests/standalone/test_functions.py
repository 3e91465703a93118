"""The Python functions and the typed options say what the declarations say."""

import inspect
from dataclasses import fields

import pytest

from standcarbon import standalone
from standcarbon.core.commands import COMMANDS
from standcarbon.core.commands.declarations.reporting import MAP
from support import ROOT

# As they were released: the arguments that may be given by position.
POSITIONAL = {
    **{name: ["stands", "output"] for name in ("estimate", "check", "compare", "project")},
    **{name: ["result", "output"] for name in ("summarize", "report", "raster")},
    "balance": ["register", "output"],
    "batch": ["folder", "output"],
    "change": ["before", "after", "output"],
    "calibrate": ["plots", "output"],
    "plots": ["trees", "output"],
    "fit": ["kind", "data", "output"],
    "explain": ["result", "stand", "output"],
    "models": ["id", "output"],
    "example": ["folder"],
}


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_a_function_has_its_commands_options(command):
    function = getattr(standalone, command.name)
    parameters = inspect.signature(function).parameters
    positional = [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    keywords = [option for option in command.options if not option.positional and option.name != "output"]
    assert positional == POSITIONAL[command.name]
    assert list(parameters)[len(positional) :] == [option.keyword for option in keywords]
    for option in keywords:
        expected = {"flag": False}.get(option.kind, 1 if option.name == "jobs" else option.default)
        assert parameters[option.keyword].default == (
            inspect.Parameter.empty if option.required and not option.is_output else expected
        )
        assert option.kind != "choice" or all(
            repr(each) in parameters[option.keyword].annotation for each in option.choices
        )
    text = " ".join(function.__doc__.split())
    assert [option.name for option in command.options if f"{option.label}. {option.help}" not in text] == []


@pytest.mark.parametrize("command", [*COMMANDS.values(), MAP], ids=lambda command: command.name)
def test_typed_options_hold_every_declared_one(command):
    typed = {each.name: each.default for each in fields(command.options_type)}
    assert {option.keyword for option in command.options} <= set(typed)
    assert all(typed[option.name] == option.default for option in command.options if option.default is not None)


def test_only_the_commands_and_the_doors_see_the_job():
    sources = [path for folder in ("core", "plugin", "standalone") for path in (ROOT / folder).rglob("*.py")]
    with_job = [path for path in sources if "Job" in path.read_text(encoding="utf-8")]
    assert len(with_job) <= len(sources) / 5
    assert all(
        path.relative_to(ROOT).parts[:2] == ("core", "commands") for path in with_job if "plugin" not in path.parts
    )
