"""The manual as pages on this computer, so that Help needs no connection."""

import re
from functools import cache
from pathlib import Path

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QTextDocument

from ..core.commands.declarations.option import Command
from ..core.ground.language import current_language, tr
from ..core.presenting.document import Heading, Table, Text, to_markdown
from .profile import settings_folder

_DOCS = Path(__file__).parent.parent / "docs"
_PAGE_OF_COMMAND = {
    **dict.fromkeys(("estimate", "check", "compare"), "inputs"),
    **dict.fromkeys(("project", "change"), "growth"),
    **dict.fromkeys(("summarize", "report", "explain", "map", "raster"), "reports"),
    "balance": "balance",
    "batch": "batch",
    "calibrate": "calibration",
    "plots": "sampling",
    "fit": "fitting",
    "models": "models",
}
_STYLE = (
    "<style>body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; font-family: sans-serif !important; } "
    "li { font-weight: normal !important; margin: .5rem 0 !important; } "
    "img { max-width: 100%; } table { border-collapse: collapse; } td { padding: .25rem .5rem !important; }</style>"
)


def help_url(command: Command | None = None) -> str:
    """Of a command's page in the user's language, else of the tutorial."""
    try:
        folder = _manual(current_language())
        page = folder / f"{_tutorial()}.html"
        if command:
            page = folder / f"about-{command.name}.html"
            page.write_text(_as_html(_about(command)), encoding="utf-8")
    except OSError:
        return ""
    return str(QUrl.fromLocalFile(str(page)).toString())


def _tutorial() -> str:
    return "tutorial.pt" if current_language() == "pt" else "tutorial"


def _about(command: Command) -> str:
    rows = [
        [tr(option.label), tr(option.help), option.name.upper()] for option in command.options if not option.shell_only
    ]
    topic = _PAGE_OF_COMMAND.get(command.name, "commands")
    links = f"[{tr('Tutorial')}]({_tutorial()}.md) · [{tr('The manual, in English')}]({topic}.md)"
    table = Table([tr("Option"), tr("Meaning"), tr("In a script")], rows, code_columns=(2,))
    return to_markdown([Heading(tr(command.title), 1), Text(tr(command.help)), Text(links), table])


@cache
def _manual(language: str) -> Path:
    folder = settings_folder() / "help" / language
    folder.mkdir(parents=True, exist_ok=True)
    for source in _DOCS.glob("*.md"):
        page = folder / f"{source.stem}.html"
        if not page.exists() or page.stat().st_mtime < source.stat().st_mtime:
            page.write_text(_as_html(source.read_text(encoding="utf-8")), encoding="utf-8")
    return folder


def _as_html(markdown: str) -> str:
    images = QUrl.fromLocalFile(str(_DOCS / "images")).toEncoded().data().decode()
    document = QTextDocument()
    document.setMarkdown(re.sub(r"\]\(([\w.-]+)\.md", r"](\1.html", markdown).replace("](images/", f"]({images}/"))
    return (
        str(document.toHtml())
        .replace("<head>", '<head><meta charset="utf-8">', 1)
        .replace("</head>", f"{_STYLE}</head>", 1)
    )
