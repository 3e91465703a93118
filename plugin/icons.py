"""Where the icons are."""

from pathlib import Path

ICONS = Path(__file__).parent.parent / "icons"
