"""A page as PDF through Qt's text engine, since not every QGIS has a web engine."""

from collections.abc import Callable
from pathlib import Path

from qgis.PyQt.QtCore import QMarginsF, QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import (
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from ..core.ground.language import tr

# The page's styles are written for a screen's resolution.
_DPI = 96
_FOOTER = 26


def to_pdf(html: str) -> Callable[[Path], None]:
    def write(path: Path) -> None:
        writer = QPdfWriter(str(path))
        writer.setResolution(_DPI)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        writer.setPageMargins(QMarginsF(15, 15, 15, 9), QPageLayout.Unit.Millimeter)
        width, height = writer.width(), writer.height() - _FOOTER
        document = QTextDocument()
        document.documentLayout().setPaintDevice(writer)
        document.setUseDesignMetrics(True)
        document.setHtml(html)
        document.setPageSize(QSizeF(width, height))
        _keep_headings_with_their_text(document, height)
        painter = QPainter(writer)
        for page in range(document.pageCount()):
            if page:
                writer.newPage()
            painter.save()
            painter.translate(0, -page * height)
            document.drawContents(painter, QRectF(0, page * height, width, height))
            painter.restore()
            painter.setFont(QFont("Arial", 7))
            painter.setPen(QColor("#55625b"))
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(QRectF(0, height, width, _FOOTER), corner, f"{page + 1} / {document.pageCount()}")
        painter.end()
        require_whole_pdf(path)

    return write


def require_whole_pdf(path: Path) -> None:
    """Qt does not report a full disk."""
    if b"%%EOF" not in path.read_bytes()[-32:]:
        raise OSError(tr("the file is incomplete"))


def _keep_headings_with_their_text(document: QTextDocument, height: float) -> None:
    """Qt has no such rule, so a heading that would end a page is sent to the next."""
    layout, block = document.documentLayout(), document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel() > 1:
            following = block.next()
            while following.isValid() and following.blockFormat().headingLevel():
                following = following.next()
            # A picture cannot be split; anything else needs room for its first rows.
            needed = (
                layout.blockBoundingRect(following).bottom()
                if "\ufffc" in following.text()
                else layout.blockBoundingRect(following).top() + 70
            )
            if layout.blockBoundingRect(block).top() // height < needed // height:
                style = block.blockFormat()
                style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(style)
                # Qt's partial layout after an edit leaves the paragraphs that follow undrawn.
                document.setPageSize(document.pageSize())
        block = block.next()
