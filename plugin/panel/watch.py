"""What makes the shown result out of date: an edit to a layer, or to a file in another program."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt import sip

from ...core.files.layer_paths import split_layer
from ...core.files.suffixes import TABLE_SUFFIXES
from .choices import Choices

# A layer from a .tab file may be a MapInfo map.
_SPREADSHEETS = set(TABLE_SUFFIXES) - {".tab"}


class LayerWatch:
    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._layer: QgsVectorLayer | None = None

    def follow(self, layer: QgsVectorLayer | None) -> None:
        if layer is not self._layer:
            for signal in _edits_of(self._layer):
                signal.disconnect(self._changed)
            for signal in _edits_of(layer):
                signal.connect(self._changed)
            self._layer = layer


def _edits_of(layer: QgsVectorLayer | None) -> list[Any]:
    """The signals after which it would be read otherwise. A run sees the edits that are not saved yet."""
    if layer is None or sip.isdeleted(layer):
        return []
    return [layer.layerModified, layer.afterRollBack, layer.subsetStringChanged, layer.crsChanged]


def file_stamps(choices: Choices, stands: QgsVectorLayer | None) -> list[tuple[str, int, int]]:
    """They differ once a file has been saved again."""
    paths = [split_layer(each)[0] for each in (choices.table, choices.events, choices.more_events) if each]
    # QGIS itself touches the file of a map that it has open.
    if stands and (own := split_layer(stands.source())[0]).suffix.lower() in _SPREADSHEETS:
        paths.append(own)
    return list(
        _stamps(part for path in paths if path.name for part in (path, path.with_suffix(".dbf"), Path(f"{path}-wal")))
    )


def _stamps(paths: Iterable[Path]) -> Iterable[tuple[str, int, int]]:
    for path in paths:
        with suppress(OSError):
            if (found := path.stat()).st_size:
                yield str(path), found.st_size, found.st_mtime_ns
