"""The command line, built from the commands' declarations."""

import argparse
import gc
import signal
import sys
from collections.abc import Sequence
from typing import Any

from ..core.commands import COMMANDS
from ..core.commands.declarations.option import Option
from ..core.ground.errors import StandCarbonError
from ..core.ground.language import speaking, tr
from ..core.ground.version import VERSION
from .streams import prepare_streams, show

_METAVARS = {
    "pairs": "NAME=VALUE",
    "columns": "COLUMN",
    "column": "COLUMN",
    "names": "NAME",
    "model": "ID",
    "number": "N",
    "integer": "N",
    "text": "TEXT",
}
REFUSED, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    prepare_streams()
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    early.add_argument("--language", nargs="?")
    language = early.parse_known_args(arguments)[0].language
    with speaking(language if language in ("en", "pt") else None):
        parser = build_parser()
        given = vars(parser.parse_args(arguments))
        if sum(each.partition("=")[0] == "--events" for each in arguments) > 1:
            parser.error(tr("--events takes one file. Give a second as --more-events."))
        given["language"] = language
        try:
            return _run(given.pop("command"), given)
        except StandCarbonError as error:
            show(tr("Error: {message}", message=str(error)), "stderr")
            return REFUSED
        except KeyboardInterrupt:
            show(tr("Cancelled. Any earlier output is unchanged."), "stderr")
            return INTERRUPTED


def _run(name: str, given: dict[str, Any]) -> int:
    # Rows come by the million and hold no cycles; collecting after every 700 objects costs a fifth of the run.
    gc.set_threshold(500_000)
    from ..core.commands.execute import execute
    from .door import FileDoor
    from .terminal import Terminal

    # A scheduler's request to stop should tidy up as Ctrl-C does.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with Terminal() as terminal:
            outcome = execute(COMMANDS[name], given, FileDoor(), terminal)
    finally:
        signal.signal(signal.SIGTERM, before)
        # Spares the last collection, as the process ends.
        gc.freeze()
    return int(outcome.nothing_estimated or outcome.incomplete or (bool(given.get("strict")) and outcome.some_failed))


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="standcarbon",
        description=tr("Forest carbon stock per stand, with every figure traced to its model."),
        epilog=tr("Exit status: 0 written, 1 no stand could be estimated or a file was skipped, 2 refused."),
    )
    parser.add_argument("--version", action="version", version=f"standcarbon {VERSION}")
    parser.add_argument("--language", choices=("en", "pt"), help=tr("The language of messages, maps and reports."))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in COMMANDS.values():
        sub = commands.add_parser(
            command.name, help=tr(command.title), description=tr(command.help), allow_abbrev=False
        )
        rare = sub.add_argument_group(tr("less common options"))
        for option in command.options:
            _add(rare if option.advanced else sub, option)
    return parser


def _add(parser: Any, option: Option) -> None:
    text = f"{tr(option.label)}. {tr(option.help)}".replace("%", "%%")
    if option.kind == "pairs":
        text += f" ({', '.join(option.choices)})" if option.choices else ""
    settings: dict[str, Any] = {"help": text}
    if option.kind == "choice":
        settings |= {"choices": option.choices, "type": option.as_listed}
    elif option.kind == "flag":
        settings["action"] = "store_true"
    else:
        settings["metavar"] = option.positional or _METAVARS.get(
            option.kind, "FOLDER" if "folder" in option.kind else "FILE"
        )
    if option.kind in ("pairs", "files", "columns", "names"):
        settings["action"] = "append"
    if option.positional:
        parser.add_argument(option.name, nargs=None if option.required else "?", **settings)
    else:
        flags = ["-o", option.flag] if option.name == "output" else [option.flag]
        parser.add_argument(*flags, required=option.required, **settings)
