"""Outputs are built beside their destination and moved in together, so a failed run leaves the old ones whole."""

import secrets
import shutil
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path
from types import TracebackType

from .destination import cannot_write, refuse_unwritable

DRAFT_PREFIX = ".standcarbon-draft-"
_ABANDONED_SECONDS = 24 * 3600
# Files that describe the old output, and would be wrong beside the new one.
_STALE = {".shp": (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg", ".shx"), ".tif": (".tif.aux.xml", ".tif.ovr")}


class Staging:
    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._made: list[Path] = []

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            if error is None:
                self._commit()
        finally:
            for folder in self._folders.values():
                shutil.rmtree(folder, ignore_errors=True)
            for folder in self._made:
                with suppress(OSError):
                    folder.rmdir()

    def draft(self, path: Path) -> Path:
        """Where to build the file. Whatever else is put beside it moves with it."""
        path = path.resolve()
        if path not in self._folders:
            refuse_unwritable(path)
            self._made += [folder for folder in path.parents if not folder.exists()]
            path.parent.mkdir(parents=True, exist_ok=True)
            _sweep(path.parent)
            # Not mkdtemp: on Windows its private permissions would stay on the files moved out of it.
            folder = path.parent / (DRAFT_PREFIX + secrets.token_hex(4))
            folder.mkdir()
            self._folders[path] = folder
        return self._folders[path] / path.name

    def _commit(self) -> None:
        moves: list[tuple[Path | None, Path]] = []
        for path, folder in self._folders.items():
            drafts = sorted(folder.iterdir())
            stale = {path.with_suffix(suffix) for suffix in _STALE.get(path.suffix.lower(), ())}
            moves += [(None, old) for old in stale if old.exists() and folder / old.name not in drafts]
            moves += [(draft, path.parent / draft.name) for draft in drafts]
        undo: list[tuple[Path | None, Path]] = []
        target = Path()
        try:
            for _, target in moves:
                _probe_lock(target)
            for draft, target in moves:
                undo.append((self._keep(target, len(undo)) if len(moves) > 1 else None, target))
                _replace(draft, target)
        except (OSError, sqlite3.Error) as error:
            for old, moved in reversed(undo[:-1]):
                with suppress(OSError, sqlite3.Error):
                    _replace(old, moved)
            raise cannot_write(target, getattr(error, "strerror", None) or error) from None

    def _keep(self, target: Path, number: int) -> Path | None:
        """A second name for the old file, to put it back if a later move fails."""
        if not target.exists():
            return None
        folder = next(folder for path, folder in self._folders.items() if path.parent == target.parent)
        kept = folder / f"old-{number}{target.suffix}"
        if is_open_database(target):
            copy_database(target, kept)
        else:
            try:
                kept.hardlink_to(target)
            except OSError:
                shutil.copy2(target, kept)
        return kept


def copy_database(source: Path, target: Path) -> None:
    """Through SQLite, in one transaction, so that changes still in another program's journal are included."""
    with closing(sqlite3.connect(source, timeout=1)) as reader, closing(sqlite3.connect(target, timeout=1)) as writer:
        # A backup would wait for ever on a locked file; this fails instead.
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM sqlite_master").fetchall()
        reader.backup(writer)


def is_open_database(path: Path) -> bool:
    return path.with_name(path.name + "-wal").exists()


def _probe_lock(path: Path) -> None:
    if not path.exists():
        return
    if path.suffix.lower() == ".gpkg":
        with closing(sqlite3.connect(path, timeout=1)) as database:
            database.execute("BEGIN EXCLUSIVE")
            database.rollback()
    else:
        path.open("r+b").close()


def _replace(draft: Path | None, target: Path) -> None:
    if draft is None:
        target.unlink()
    elif target.exists() and is_open_database(target):
        # Swapping the file under a program that has it open would corrupt it.
        copy_database(draft, target)
    else:
        try:
            draft.replace(target)
        except PermissionError:
            # Windows will not replace a GeoPackage that QGIS shows, but SQLite can write into it.
            if target.suffix.lower() != ".gpkg":
                raise
            copy_database(draft, target)


def _sweep(folder: Path) -> None:
    """Remove drafts that a killed run left."""
    for old in folder.glob(DRAFT_PREFIX + "*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(old)
