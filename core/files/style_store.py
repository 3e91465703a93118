"""A layer's style in its GeoPackage, in the table that QGIS looks in."""

import sqlite3
from contextlib import closing
from pathlib import Path

from .database import open_read_only

STYLES_TABLE, _OWNER = "layer_styles", "standcarbon"
_CREATE = """
CREATE TABLE IF NOT EXISTS layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
    f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),
    update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')))
"""
_REGISTER = """
INSERT OR IGNORE INTO gpkg_contents (table_name, data_type, identifier)
VALUES ('layer_styles', 'attributes', 'layer_styles')
"""
_INSERT = """
INSERT INTO layer_styles (
    f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML, useAsDefault, owner)
VALUES ('', '', :layer, coalesce((SELECT column_name FROM gpkg_geometry_columns WHERE table_name = :layer), ''),
    'Stand Carbon', :style,
    NOT EXISTS (SELECT 1 FROM layer_styles WHERE f_table_name = :layer AND useAsDefault), :owner)
"""


def store_style(style: str, path: Path, layer: str) -> None:
    """A default that the user has saved for this layer stays the default."""
    values = {"layer": layer, "style": style, "owner": _OWNER}
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_CREATE)
        database.execute(_REGISTER)
        database.execute("DELETE FROM layer_styles WHERE f_table_name = :layer AND owner = :owner", values)
        database.execute(_INSERT, values)


def has_users_styles(path: Path) -> bool:
    try:
        with closing(open_read_only(path)) as database:
            return bool(database.execute("SELECT 1 FROM layer_styles WHERE owner IS NOT ?", (_OWNER,)).fetchone())
    except sqlite3.Error:
        return True
