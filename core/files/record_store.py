"""Where a run record lives: in a GeoPackage's own metadata, or in a JSON file beside any other result."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from ..ground.errors import InputError
from ..ground.language import tr
from ..tables.layer import Record
from .database import open_read_only, refuse_foreign_log
from .encoding import read_text, unreadable

RECORD_FORMAT = 1
_STANDARD = "urn:standcarbon:run-record"
_EXTENSION = "http://www.geopackage.org/spec120/#extension_metadata"
_NOW = "DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now'))"
EXTENSIONS_TABLE = """
CREATE TABLE IF NOT EXISTS gpkg_extensions (
    table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
    CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name));
"""
_TABLES = f"""
CREATE TABLE IF NOT EXISTS gpkg_metadata (
    id INTEGER CONSTRAINT m_pk PRIMARY KEY ASC NOT NULL, md_scope TEXT NOT NULL DEFAULT 'dataset',
    md_standard_uri TEXT NOT NULL, mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT '');
CREATE TABLE IF NOT EXISTS gpkg_metadata_reference (
    reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT, row_id_value INTEGER, timestamp {_NOW},
    md_file_id INTEGER NOT NULL, md_parent_id INTEGER,
    CONSTRAINT crmr_mfi_fk FOREIGN KEY (md_file_id) REFERENCES gpkg_metadata(id),
    CONSTRAINT crmr_mpi_fk FOREIGN KEY (md_parent_id) REFERENCES gpkg_metadata(id));
{EXTENSIONS_TABLE}"""
_RECORDS = """
SELECT id, metadata FROM gpkg_metadata JOIN gpkg_metadata_reference ON md_file_id = id
WHERE md_standard_uri = :standard AND (:layer IS NULL OR lower(table_name) = lower(:layer)) ORDER BY id
"""


def sidecar(path: Path) -> Path:
    return path.with_name(path.name + ".run.json")


def dump_record(record: Record) -> str:
    return json.dumps(record, ensure_ascii=False, indent=1, default=str)


def store_record(record: Record, path: Path, layer: str) -> None:
    if path.suffix.lower() != ".gpkg":
        sidecar(path).write_text(dump_record(record), encoding="utf-8")
        return
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(f"BEGIN; {_TABLES}")
        for table in ("gpkg_metadata", "gpkg_metadata_reference"):
            database.execute(
                "INSERT INTO gpkg_extensions SELECT :table, NULL, 'gpkg_metadata', :definition, 'read-write' "
                "WHERE NOT EXISTS (SELECT 1 FROM gpkg_extensions WHERE table_name = :table)",
                {"table": table, "definition": _EXTENSION},
            )
        for old, _ in database.execute(_RECORDS, {"standard": _STANDARD, "layer": layer}).fetchall():
            database.execute("DELETE FROM gpkg_metadata_reference WHERE md_file_id = ?", (old,))
            database.execute("DELETE FROM gpkg_metadata WHERE id = ?", (old,))
        new = database.execute(
            "INSERT INTO gpkg_metadata (md_standard_uri, mime_type, metadata) VALUES (?, 'application/json', ?)",
            (_STANDARD, dump_record(record)),
        ).lastrowid
        database.execute(
            "INSERT INTO gpkg_metadata_reference (reference_scope, table_name, md_file_id) VALUES ('table', ?, ?)",
            (layer, new),
        )


def load_record(path: Path, layer: str | None = None) -> Record | None:
    if path.suffix.lower() == ".gpkg":
        refuse_foreign_log(path)
        try:
            with closing(open_read_only(path)) as database:
                found = database.execute(_RECORDS, {"standard": _STANDARD, "layer": layer}).fetchall()
        except sqlite3.Error:
            return None
        return parse_record(found[-1][1], path) if found else None
    file = path if path.suffix.lower() == ".json" and not sidecar(path).exists() else sidecar(path)
    return parse_record(read_text(file), file) if file.is_file() else None


def parse_record(text: str, path: Path) -> Record | None:
    try:
        record = json.loads(text)
    except ValueError as error:
        raise unreadable(path, error) from None
    if not isinstance(record, dict) or record.get("program") != "standcarbon":
        return None
    if not isinstance(record.get("format"), int) or record["format"] > RECORD_FORMAT:
        raise InputError(f"{path.name}: " + tr("it was written by a newer Stand Carbon. Update the program."))
    return record
