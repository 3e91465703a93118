"""A page as PDF, through ReportLab."""

import io
import textwrap
from collections.abc import Sequence
from functools import cache
from html import escape
from itertools import zip_longest
from pathlib import Path
from typing import Any

from matplotlib import get_data_path
from reportlab import platypus
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics, ttfonts

from ..ground.version import VERSION
from .document import Block, Bullets, Cards, Form, Heading, Picture, Table, Text

# In points.
_MARGIN, _PADDING = 42, 3
_WIDTH = A4[0] - 2 * _MARGIN - 12
_GREEN, _GREY, _RULE = "#1f5c45", "#55625b", "#d5ded8"
# ReportLab's own fonts have no CO₂, and a long paragraph costs it the square of its length to break.
_FONTS = {"plain": "DejaVuSans", "bold": "DejaVuSans-Bold", "code": "DejaVuSansMono"}
_LONGEST_PARAGRAPH, _LONGEST_CELL = 4_000, 1_500


@cache
def _font(kind: str) -> str:
    name = f"StandCarbon-{kind}"
    pdfmetrics.registerFont(ttfonts.TTFont(name, str(Path(get_data_path(), "fonts", "ttf", f"{_FONTS[kind]}.ttf"))))
    return name


def _paragraph(text: str, size: float = 8.5, font: str = "plain", colour: str = "#1d2521", **style: Any) -> Any:
    look = ParagraphStyle("", fontName=_font(font), fontSize=size, leading=1.35 * size, textColor=colour, **style)
    return platypus.Paragraph(escape(text, quote=False), look)


def to_pdf(title: str, blocks: Sequence[Block], subtitle: str = "") -> bytes:
    buffer, margins = io.BytesIO(), dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    story = [
        _paragraph(title, 17, "bold", _GREEN),
        _paragraph(" · ".join(filter(None, (subtitle, f"Stand Carbon {VERSION}"))), colour=_GREY, spaceAfter=6),
        *(each for block, following in zip_longest(blocks, blocks[1:]) for each in _flowables(block, following)),
    ]

    def number_page(canvas: Any, document: Any) -> None:
        canvas.setFont(_font("plain"), 7)
        canvas.setFillColor(_GREY)
        canvas.drawString(_MARGIN + 6, _MARGIN / 2, textwrap.shorten(title, 100))
        canvas.drawRightString(A4[0] - _MARGIN - 6, _MARGIN / 2, str(document.page))

    page = platypus.SimpleDocTemplate(buffer, pagesize=A4, title=title, author="", creator="Stand Carbon", **margins)
    page.build(story, onFirstPage=number_page, onLaterPages=number_page)
    return buffer.getvalue()


def _flowables(block: Block, following: Block | None) -> list[Any]:
    if isinstance(block, Heading):
        size = {2: 12.5, 3: 10}.get(block.level, 9)
        picture = _width_of(following) * following.proportion if isinstance(following, Picture) else 0
        # Room for it and the start of what follows. Keeping it with a long table would leave half a page empty.
        return [
            platypus.CondPageBreak(max(200 if block.level == 2 else 110, picture + 60)),
            _paragraph(block.text, size, "bold", _GREEN, spaceBefore=size, spaceAfter=3),
        ]
    if isinstance(block, Text):
        return _text(block)
    if isinstance(block, Bullets):
        return [_paragraph(f"•  {item}", leftIndent=10, firstLineIndent=-10, spaceAfter=2) for item in block.items]
    if isinstance(block, Cards):
        cells = [
            [_paragraph(value, 13, "bold", _GREEN, alignment=1), _paragraph(label, 7.5, colour=_GREY, alignment=1)]
            for value, label in block.items
        ]
        look = [("BACKGROUND", (0, 0), (-1, -1), "#f1f6f2"), ("INNERGRID", (0, 0), (-1, -1), 4, colors.white)]
        return [_grid([cells], [_WIDTH / len(cells)] * len(cells), look, 7)]
    if isinstance(block, Form):
        cells = [[_paragraph(label, 7, colour=_GREY), _paragraph(value or "\xa0")] for label, value in block.items]
        rows = [[*cells[start : start + 3], "", ""][:3] for start in range(0, len(cells), 3)]
        return [platypus.KeepTogether(_grid(rows, [_WIDTH / 3] * 3, [("GRID", (0, 0), (-1, -1), 0.5, "#b9c6be")], 6))]
    if isinstance(block, Table):
        return [_table(block)]
    width = _width_of(block)
    image = platypus.Image(io.BytesIO(block.png), width, width * block.proportion)
    return [platypus.KeepTogether([image, _paragraph(block.caption, 7.5, colour=_GREY, alignment=1, spaceAfter=6)])]


def _width_of(picture: Picture) -> float:
    return float(min(_WIDTH, 330 / picture.proportion))


def _text(block: Text) -> list[Any]:
    looks: dict[str, dict[str, Any]] = {
        "note": {"size": 7.5, "colour": _GREY},
        "list": {"size": 7},
        "alert": {"backColor": "#fdf3df", "borderPadding": 3, "spaceBefore": 5, "spaceAfter": 7},
    }
    look: dict[str, Any] = {"spaceAfter": 4} | looks.get(block.style, {})
    return [_paragraph(part, **look) for part in textwrap.wrap(block.text, _LONGEST_PARAGRAPH)]


def _grid(rows: list[list[Any]], widths: list[float], look: list[tuple[Any, ...]], padding: float, **more: Any) -> Any:
    sides = [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), *sides, *look]
    return platypus.LongTable(rows, widths, style=style, spaceBefore=3, spaceAfter=7, **more)


def _table(block: Table) -> Any:
    """It breaks between rows, and repeats its header."""
    rows = [[cell[:_LONGEST_CELL] for cell in row] for row in (block.header, *block.shown())]
    size, numeric = 7.5 if len(block.header) < 9 else 6.5, block.numeric()

    def font(row: int, column: int) -> str:
        is_bold = row == 0 or (block.last_is_total and row == len(rows) - 1)
        return "bold" if is_bold else "code" if column in block.code_columns else "plain"

    def width(text: str, row: int, column: int) -> float:
        return float(pdfmetrics.stringWidth(text, _font(font(row, column)), size)) + 2 * _PADDING + 1

    least, most = [], []
    for column, texts in enumerate(zip(*rows, strict=True)):
        least.append(
            min(max(width(word, row, column) for row, text in enumerate(texts) for word in text.split() or [""]), 110)
        )
        most.append(max(width(text, row, column) for row, text in enumerate(texts)))
    cells = [
        [_paragraph(text, size, font(row, column), alignment=2 * numeric[column]) for column, text in enumerate(texts)]
        for row, texts in enumerate(rows)
    ]
    look = [("BACKGROUND", (0, 0), (-1, 0), "#e6efe9"), ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE)]
    return _grid(cells, _shared_out(least, most), look, _PADDING, repeatRows=1)


def _shared_out(least: list[float], most: list[float]) -> list[float]:
    """Each column has room for its longest word; what is left goes first to those that need little more."""
    widths, spare = list(least), _WIDTH - sum(least)
    for place, column in enumerate(sorted(range(len(least)), key=lambda column: most[column] - least[column])):
        extra = max(min(most[column] - least[column], spare / (len(least) - place)), 0)
        widths[column], spare = widths[column] + extra, spare - extra
    return [each * _WIDTH / sum(widths) for each in widths]
