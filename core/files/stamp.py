"""Tells whether a file has been saved to since a moment."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from ..ground.errors import InputError
from ..ground.language import tr
from .database import is_geopackage, log_of

_SHAPEFILE_DATA = (".shx", ".dbf", ".SHX", ".DBF")


@dataclass(frozen=True)
class Stamp:
    path: Path
    state: tuple[object, ...]

    @classmethod
    def of(cls, path: Path) -> "Stamp":
        parts = [path.with_suffix(suffix) for suffix in _SHAPEFILE_DATA] if path.suffix.lower() == ".shp" else []
        log = _digest(log_of(path)) if is_geopackage(path) else None
        return cls(path, (log, *map(_size_and_time, [path, *parts])))

    def changed(self) -> bool:
        return Stamp.of(self.path) != self

    def require_unchanged(self) -> None:
        """For an input that is read in several steps, whose rows and shapes must be of one moment."""
        if self.changed():
            message = tr("{file} changed during the run. Finish saving it, and run again.", file=self.path.name)
            raise InputError(message)


def _size_and_time(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _digest(log: Path) -> bytes | None:
    """By content, since SQLite reuses a log without growing it, and Windows updates an open file's time late.

    An empty log is as good as none: any reader makes one.
    """
    try:
        with log.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").digest()
            return digest if file.tell() else None
    except OSError:
        return None
