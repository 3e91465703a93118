"""How a command and its options are declared, once for the toolbox, the flags, the functions and the docs."""

import keyword
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ...ground.errors import InputError, number_between
from ...ground.language import tr
from ...ground.option_names import as_flag, option_name
from ...ground.text import as_number, squash
from .typed import Options

OptionType = Literal[
    "layer",
    "table",
    "raster",
    "file",
    "files",
    "folder",
    "text",
    "number",
    "integer",
    "choice",
    "flag",
    "pairs",
    "column",
    "columns",
    "names",
    "model",
    "out_layer",
    "out_file",
    "out_folder",
]


@dataclass(frozen=True)
class Option:
    name: str
    kind: OptionType
    label: str
    help: str = ""
    default: int | None = None
    # The values of a choice, the keys of pairs, the kinds of a model, or the extensions of a file.
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] = (-math.inf, math.inf)
    required: bool = False
    advanced: bool = False
    # Its name in the usage line, if it is given by position.
    positional: str = ""
    shell_only: bool = False

    @property
    def flag(self) -> str:
        return self.positional or as_flag(self.name)

    @property
    def keyword(self) -> str:
        """Its name in Python, where `from` is taken."""
        return self.name + "_" * keyword.iskeyword(self.name)

    @property
    def is_output(self) -> bool:
        return self.kind.startswith("out_")

    def clean(self, value: Any) -> Any:
        """The value in the one form that a run sees, from any form that a door gives."""
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        if value is None or (isinstance(value, (str, list, tuple, dict)) and not value):
            if self.required:
                raise InputError(tr("{option} is missing. Give it.", option=self._named()))
            return {"pairs": {}, "files": [], "columns": [], "names": [], "flag": False}.get(self.kind, self.default)
        if self.kind in ("number", "integer"):
            return self._number(value)
        if self.kind == "pairs":
            return self._pairs(value)
        if self.kind == "files":
            return [os.fspath(path) for path in ([value] if isinstance(value, str) else value)]
        if self.kind in ("columns", "names"):
            return [str(value)] if isinstance(value, (str, int)) else [str(name) for name in value]
        value = self.as_listed(str(value)) if self.kind == "choice" else value
        if self.kind == "choice" and value not in self.choices:
            raise self._wrong(value, ", ".join(self.choices))
        if self.kind in ("choice", "model") and value in ("auto", "none"):
            return None
        return str(value).strip() if self.kind in ("text", "model") else value

    def as_listed(self, text: str) -> str:
        """`Mata Atlântica` is the choice mata-atlantica."""
        return next((choice for choice in self.choices if squash(choice) == squash(text)), text)

    def _number(self, value: Any) -> float:
        number = as_number(value)
        low, high = self.limits
        if number is None or not low <= number <= high or (self.kind == "integer" and number % 1):
            raise self._wrong(value, number_between(low, high))
        return int(number) if self.kind == "integer" else number

    def _pairs(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            texts = re.split(r"[;\n]", value) if isinstance(value, str) else value
            if bad := [text for text in texts if text.strip() and "=" not in text]:
                raise self._wrong(bad[0], tr("NAME=VALUE"))
            value = {
                key.strip(): item.strip() for key, _, item in (text.partition("=") for text in texts if text.strip())
            }
        for key in value:
            if self.choices and key.lower() not in self.choices:
                raise self._wrong(key, ", ".join(self.choices))
        return {key.lower() if self.choices else str(key): item for key, item in value.items()}

    def _named(self) -> str:
        label, name = tr(self.label), option_name(self.name)
        if self.positional:
            return label
        return name if label.lower() in name.lower() else f"{label} ({name})"

    def _wrong(self, value: Any, expected: str) -> InputError:
        message = tr(
            "{option} cannot be '{value}'. Expected: {expected}.",
            option=self._named(),
            value=str(value),
            expected=expected,
        )
        return InputError(message)


@dataclass(frozen=True)
class Command:
    name: str
    title: str
    help: str
    group: str
    # The module of `commands` whose `run(job, options)` does the work. Imported late, so that --help needs no pandas.
    module: str
    options_type: type[Options]
    options: tuple[Option, ...]
    # The figures that a run returns, with their labels.
    numbers: dict[str, str] = field(default_factory=dict)

    def clean(self, given: Mapping[str, Any]) -> dict[str, Any]:
        names = [option.name for option in self.options]
        if unknown := [name for name in given if name not in names]:
            raise InputError(tr("'{name}' is not known. Try: {names}.", name=unknown[0], names=names))
        return {option.name: option.clean(given.get(option.name)) for option in self.options}
