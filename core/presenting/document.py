"""A page as a list of blocks, so that the same content can become HTML, plain text, Markdown or a sheet."""

import base64
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from html import escape
from numbers import Integral, Real
from pathlib import Path

from ..ground.language import current_language, day, number
from ..ground.version import VERSION


@dataclass
class Heading:
    text: str
    level: int = 2


@dataclass
class Text:
    text: str
    style: str = ""  # "", "note", "alert" or "list"


@dataclass
class Bullets:
    items: list[str]


@dataclass
class Cards:
    """Headline figures, as (value, label)."""

    items: list[tuple[str, str]]


@dataclass
class Table:
    header: list[str]
    rows: Sequence[Sequence[object]]
    # None gives six significant digits.
    decimals: int | None = 2
    code_columns: tuple[int, ...] = ()
    last_is_total: bool = False
    # Each row is a name, how it came about, and its value. Where there is little room, it is shown as lines.
    is_steps: bool = False

    def shown(self) -> list[list[str]]:
        return [[shown(cell, self.decimals) for cell in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        columns = range(len(self.header))
        return [
            bool(self.rows) and all(row[i] is None or isinstance(row[i], Real) for row in self.rows) for i in columns
        ]


@dataclass
class Picture:
    png: bytes = field(repr=False)
    caption: str

    @property
    def source(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()

    @property
    def proportion(self) -> float:
        return int.from_bytes(self.png[20:24]) / int.from_bytes(self.png[16:20])


@dataclass
class Form:
    """Labelled facts, such as a title block. One with no value is a line to write on."""

    items: list[tuple[str, str]]


Block = Heading | Text | Bullets | Cards | Table | Picture | Form


class TextTable(str):
    """A table's lines of text, for a door that may show the table itself."""

    table: Table


def shown(cell: object, decimals: int | None = 2) -> str:
    if cell is None or isinstance(cell, Real):
        return number(None if cell is None else float(cell), 0 if isinstance(cell, Integral) else decimals)
    return day(cell) if isinstance(cell, date) else str(cell)


def to_html(title: str, blocks: Sequence[Block], subtitle: str = "") -> str:
    import jinja2

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(Path(__file__).with_name("page.jinja").read_text(encoding="utf-8"))
    return template.render(
        title=title,
        subtitle=subtitle,
        blocks=[(type(block).__name__, block) for block in blocks],
        language=current_language(),
        version=VERSION,
    )


def to_lines(blocks: Sequence[Block]) -> list[str]:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Heading):
            lines += ["", block.text, ("=" if block.level == 2 else "-") * len(block.text)]
        elif isinstance(block, Text):
            lines += textwrap.wrap(block.text, 110)
        elif isinstance(block, Bullets):
            lines += [textwrap.fill(item, 110, initial_indent="- ", subsequent_indent="  ") for item in block.items]
        elif isinstance(block, Cards):
            lines += [f"{label}: {value}" for value, label in block.items]
        elif isinstance(block, Form):
            lines += [f"{label}: {value}" for label, value in block.items if value]
        elif isinstance(block, Table):
            rows = [block.header, *block.shown()]
            widths = [min(max(map(len, column)), 44) for column in zip(*rows, strict=True)]
            aligns = [str.rjust if numeric else str.ljust for numeric in block.numeric()]
            aligned = ("  ".join(a(c, w) for a, c, w in zip(aligns, row, widths, strict=True)) for row in rows)
            text = TextTable("\n".join(map(str.rstrip, aligned)))
            text.table = block
            lines += [text, ""]
    return lines


def to_rich_text(blocks: Sequence[Block]) -> str:
    """The little HTML that a Qt widget lays out. It sets no colour, so that it suits any theme."""
    parts = []
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f'<p style="margin-top: 8px; margin-bottom: 2px"><b>{escape(block.text)}</b></p>')
        elif isinstance(block, (Text, Bullets)):
            mark = "⚠ " if isinstance(block, Text) and block.style == "alert" else ""
            texts = [block.text] if isinstance(block, Text) else block.items
            parts += [f'<p style="margin-top: 2px; margin-bottom: 2px">{mark}{escape(text)}</p>' for text in texts]
        elif isinstance(block, Table) and block.is_steps:
            for name, how, *value in ([escape(cell) for cell in row] for row in block.shown()):
                step = f"{name} <b>{' '.join(value)}</b><br><small>{how}</small>"
                parts.append(f'<p style="margin-top: 4px; margin-bottom: 0px">{step}</p>')
        elif isinstance(block, Table):
            sides = ["right" if numeric else "left" for numeric in block.numeric()]
            rows = (
                "".join(f'<{tag} align="{side}">{escape(cell)}</{tag}>' for cell, side in zip(row, sides, strict=True))
                for tag, row in [("th", block.header), *(("td", row) for row in block.shown())]
            )
            frame = 'border="1" cellspacing="0" cellpadding="3" style="border-collapse: collapse; border-color: gray"'
            parts.append(f"<table {frame}>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>")
    return "".join(parts)


def to_markdown(blocks: Sequence[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Heading):
            parts.append(f"{'#' * block.level} {block.text}")
        elif isinstance(block, Text):
            parts.append(block.text)
        elif isinstance(block, Bullets):
            parts.append("\n".join(f"- {item}" for item in block.items))
        elif isinstance(block, Table):
            rows = [[f"`{c}`" if c and i in block.code_columns else c for i, c in enumerate(r)] for r in block.shown()]
            lines = [block.header, ["---"] * len(block.header), *rows]
            parts.append("\n".join("| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines))
    return "\n\n".join(parts) + "\n"
