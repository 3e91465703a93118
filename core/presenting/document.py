"""A page as a list of blocks, so that the same content can become HTML, plain text, Markdown or a sheet."""

import base64
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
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


Block = Heading | Text | Bullets | Cards | Table | Picture


def shown(cell: object, decimals: int | None = 2) -> str:
    if cell is None or isinstance(cell, Real):
        return number(None if cell is None else float(cell), 0 if isinstance(cell, Integral) else decimals)
    return day(cell) if isinstance(cell, date) else str(cell)


def to_html(title: str, blocks: Sequence[Block], subtitle: str = "", for_qt: bool = False) -> str:
    """`for_qt` keeps to the little HTML that Qt's text engine lays out."""
    import jinja2

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(Path(__file__).with_name("page.jinja").read_text(encoding="utf-8"))
    return template.render(
        title=title,
        subtitle=subtitle,
        blocks=[(type(block).__name__, block) for block in blocks],
        language=current_language(),
        version=VERSION,
        for_qt=for_qt,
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
        elif isinstance(block, Table):
            rows = [block.header, *block.shown()]
            widths = [min(max(map(len, column)), 44) for column in zip(*rows, strict=True)]
            aligns = [str.rjust if numeric else str.ljust for numeric in block.numeric()]
            lines += ["  ".join(a(c, w) for a, c, w in zip(aligns, row, widths, strict=True)).rstrip() for row in rows]
            lines.append("")
    return lines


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
