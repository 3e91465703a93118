"""An option's name in a message, as the door in use shows it. Messages are written with the command line's flags."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

# A flag, and perhaps a pair after it, as in `--field {variable}=COLUMN`.
_FLAG = re.compile(r"--(?P<name>[a-z]+(?:-[a-z]+)*)(?: (?P<key>\{\w+\}|\w+)=(?P<value>\w+))?")


def as_flag(name: str, key: str = "", value: str = "") -> str:
    flag = "--" + name.replace("_", "-")
    return f"{flag} {key}={value}" if key else flag


_namer: ContextVar[Callable[[str, str, str], str]] = ContextVar("option_namer", default=as_flag)


@contextmanager
def naming_options(namer: Callable[[str, str, str], str]) -> Iterator[None]:
    token = _namer.set(namer)
    try:
        yield
    finally:
        _namer.reset(token)


def option_name(name: str, key: str = "", value: str = "") -> str:
    """`key` and `value` are for an option that takes pairs."""
    return _namer.get()(name, key, value)


def with_option_names(template: str, values: Mapping[str, object]) -> str:
    """Before the values go in, so that a user's own text is never taken for a flag."""

    def rename(flag: re.Match[str]) -> str:
        key = (flag["key"] or "").format(**values)
        name = option_name(flag["name"].replace("-", "_"), key, flag["value"] or "")
        return name.replace("{", "{{").replace("}", "}}") if values else name

    return _FLAG.sub(rename, template)
