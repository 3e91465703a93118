"""The title block that was last given, kept in a file of the user's."""

from collections.abc import Mapping
from pathlib import Path

from ..ground.errors import InputError
from .record_store import RECORD_FORMAT, dump_record, parse_record

TITLE_BLOCK_FILE = "title-block.json"


def load_title_block(path: Path) -> dict[str, str]:
    """A damaged file is as good as none."""
    try:
        record = parse_record(path.read_text(encoding="utf-8"), path) or {}
    except (OSError, ValueError, InputError):
        return {}
    return {name: str(text) for name, text in record.get("options", {}).get("title_block", {}).items()}


def store_title_block(path: Path, block: Mapping[str, str]) -> None:
    """As a run record that has only this option, so that it shares that format's version."""
    path.parent.mkdir(parents=True, exist_ok=True)
    record = {"program": "standcarbon", "format": RECORD_FORMAT, "options": {"title_block": dict(block)}}
    path.write_text(dump_record(record), encoding="utf-8")
