"""A GeoPackage as the SQLite database that it is: its journals, its locks, and copies of it."""

import os
import sqlite3
from collections.abc import Callable
from contextlib import closing
from functools import cache
from pathlib import Path

from ..ground.errors import InputError
from ..ground.language import tr

_JOURNALS = ("-wal", "-shm", "-journal")
_WAIT_SECONDS = 1
# The byte of SQLite's header that gives the kind of journal, and its value in a file that has no write-ahead log.
_JOURNAL_KIND, _NO_LOG = 19, b"\x01"


def is_geopackage(path: Path) -> bool:
    return path.suffix.lower() == ".gpkg"


def has_bytes(path: Path) -> bool:
    try:
        return path.stat().st_size > 0
    except FileNotFoundError:
        return False


def read_only_uri(path: Path) -> str:
    # Not Path.as_uri, whose form for a Windows network share SQLite refuses.
    escaped = path.resolve().as_posix().replace("%", "%25").replace("?", "%3f").replace("#", "%23")
    return f"file://{'' if escaped.startswith('/') else '/'}{escaped}?mode=ro"


def open_read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(read_only_uri(path), uri=True, timeout=_WAIT_SECONDS)


def open_to_write(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=_WAIT_SECONDS)


def log_of(path: Path) -> Path:
    """The write-ahead log, where saved edits stay while a program has the file open."""
    path = path.resolve()
    return path.with_name(path.name + "-wal")


def journals(path: Path) -> list[Path]:
    return [path.with_name(path.name + ending) for ending in _JOURNALS]


def stale_journals(path: Path) -> list[Path]:
    """Those left by an earlier file of this name. SQLite would lay that file's pages over this one."""
    stale = not has_bytes(path) or _has_foreign_log(path)
    return [file for file in journals(path) if file.exists()] if stale else []


def refuse_foreign_log(path: Path) -> None:
    """For an input, beside which nothing may be deleted."""
    if is_geopackage(path) and _has_foreign_log(path):
        message = tr(
            "{journal} was left by an earlier file named {file}, and would be read in its place. Close both in other "
            "programs, and delete {journal}.",
            journal=log_of(path).name,
            file=path.name,
        )
        raise InputError(message)


def _has_foreign_log(path: Path) -> bool:
    if not has_bytes(log_of(path)) or not has_bytes(path):
        return False
    if os.name == "posix":
        return os.pread(_kept_open(path, path.stat().st_ino), 1, _JOURNAL_KIND) == _NO_LOG
    with path.open("rb") as file:
        file.seek(_JOURNAL_KIND)
        return file.read(1) == _NO_LOG


@cache
def _kept_open(path: Path, inode: int) -> int:
    """Never closed: on POSIX that would drop every lock that this process has on the file, QGIS's among them."""
    return os.open(path, os.O_RDONLY)


def probe_lock(path: Path) -> None:
    """Raises if SQLite could not write to the file now."""
    with closing(open_to_write(path)) as database:
        database.execute("BEGIN EXCLUSIVE")
        # A file that could be opened only for reading gives the lock, and fails at the first write.
        database.execute("PRAGMA user_version = 0")
        database.rollback()


def copy_database(source: Path, target: Path, when_locked: Callable[[], None] = lambda: None) -> None:
    """In one transaction on each side, so that edits in the source's log are included and the target stays whole.

    `when_locked` runs once nobody else can write to the target, and may still stop the copy by raising.
    """
    checks = [when_locked]

    def after_page(status: int, remaining: int, total: int) -> None:
        # Left to itself, Python would try again for ever.
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise sqlite3.OperationalError("database is locked")
        if checks:
            checks.pop()()

    with closing(open_read_only(source)) as reader, closing(open_to_write(target)) as writer:
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM sqlite_master").fetchall()
        reader.backup(writer, pages=1, progress=after_page)


def fold_in_log(path: Path) -> None:
    """Makes a draft one file, which can then be moved."""
    if has_bytes(log_of(path)):
        with closing(open_to_write(path)) as database:
            if database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                raise sqlite3.OperationalError("database is locked")
