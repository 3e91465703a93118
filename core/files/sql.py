"""SQL that names tables and columns, which SQLite cannot take as parameters. Values are always bound instead."""

from collections.abc import Iterable


class Sql(str):
    """Text that is SQL already, and is not to be quoted as a name."""


def statement(template: str, **parts: str) -> Sql:
    """The template with each part as a quoted name. A name from a user's file can then never be read as SQL."""
    return Sql(template.format_map({key: _quoted(part) for key, part in parts.items()}))


def listed(parts: Iterable[str]) -> Sql:
    """Quoted names, with commas between."""
    return Sql(", ".join(map(_quoted, parts)))


def _quoted(part: str) -> str:
    return part if isinstance(part, Sql) else '"' + part.replace('"', '""') + '"'
