"""Outputs are built beside their destination and moved in together, so a failed run leaves the old ones whole."""

import secrets
import shutil
import sqlite3
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from types import TracebackType

from ..ground.language import tr
from .database import copy_database, fold_in_log, has_bytes, is_geopackage, log_of, stale_journals
from .destination import cannot_write, companions, is_held, refuse_unwritable
from .geopackage import table_names
from .stamp import Stamp
from .style_store import STYLES_TABLE

DRAFT_PREFIX = ".standcarbon-draft-"
_ABANDONED_SECONDS = 24 * 3600


class Staging:
    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._made: list[Path] = []
        # Each GeoPackage as it was when its draft was begun.
        self._stamps: dict[Path, Stamp] = {}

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
            if is_geopackage(path):
                for journal in stale_journals(path):
                    journal.unlink()
                self._stamps[path] = Stamp.of(path)
        return self._folders[path] / path.name

    def _commit(self) -> None:
        moves = self._moves()
        for path in self._folders:
            refuse_unwritable(path)
        with ExitStack() as undo:
            for number, (draft, target) in enumerate(moves):
                # The last move is done whole or not at all, so nothing need be kept to take it back.
                kept = draft.with_name(f"old-{number}") if number < len(moves) - 1 else None
                try:
                    if target in self._stamps:
                        _move_database(draft, self._stamps[target], kept, undo)
                    else:
                        _move_file(draft, target, kept, undo)
                except (OSError, sqlite3.Error) as error:
                    raise cannot_write(target, getattr(error, "strerror", None) or error) from None
            undo.pop_all()

    def _moves(self) -> list[tuple[Path, Path]]:
        """Each draft and its place. A draft that does not exist stands for an old file that must go."""
        files, databases = [], []
        for path, folder in self._folders.items():
            if is_geopackage(path):
                databases.append((folder / path.name, path))
                continue
            stale = [folder / old.name for old in companions(path) if old.exists()]
            drafts = sorted({*folder.iterdir(), *stale}, key=lambda draft: (draft.name == path.name, draft))
            files += [(draft, path.parent / draft.name) for draft in drafts]
        # Last, since a GeoPackage is the dearest to put back.
        return files + databases


def _move_file(draft: Path, target: Path, kept: Path | None, undo: ExitStack) -> None:
    if kept and target.exists():
        # Moved, not linked or copied: a file that Windows lets go of now can also be put back.
        undo.callback(_put_back, kept, target)
        target.replace(kept)
    elif not target.exists():
        undo.callback(_remove, target)
    if draft.exists():
        draft.replace(target)
    else:
        target.unlink(missing_ok=True)


def _move_database(draft: Path, stamp: Stamp, kept: Path | None, undo: ExitStack) -> None:
    target = stamp.path

    def require_unchanged() -> None:
        if stamp.changed():
            raise OSError(tr("another program saved to it during the run"))

    fold_in_log(draft)
    if not _may_be_open(target, draft):
        require_unchanged()
        _move_file(draft, target, kept, undo)
        return
    # Swapping the file under a program that has it open would corrupt it, or Windows would refuse. SQLite can write
    # into it.
    if kept:
        copy_database(target, kept)
    copy_database(draft, target, require_unchanged)
    if kept:
        undo.callback(_copy_back, kept, target)


def _may_be_open(path: Path, draft: Path) -> bool:
    """Only Windows tells for certain, so a file with several layers is taken to be in use."""
    return has_bytes(path) and (
        log_of(path).exists() or is_held(path) or len({*(table_names(draft) or ())} - {STYLES_TABLE}) > 1
    )


def _put_back(kept: Path, target: Path) -> None:
    # If even this fails, the old file must not be deleted along with the drafts.
    for place in (target, target.with_name(target.name + ".old")):
        with suppress(OSError):
            kept.replace(place)


def _remove(target: Path) -> None:
    with suppress(OSError):
        target.unlink()


def _copy_back(kept: Path, target: Path) -> None:
    with suppress(sqlite3.Error):
        copy_database(kept, target)


def _sweep(folder: Path) -> None:
    """Remove drafts that a killed run left."""
    for old in folder.glob(DRAFT_PREFIX + "*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(old)
