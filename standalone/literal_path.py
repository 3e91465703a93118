"""Makes pyogrio take a path as it is written.

It parses every path as a URI, so `a!b.gpkg` opens `b.gpkg` and `a;b.gpkg` opens `a`, and it offers no way to escape.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyogrio import util

from ..core.ground.language import tr

_swapping = threading.RLock()


@contextmanager
def literal(path: str) -> Iterator[str]:
    """Gives the text to hand to pyogrio within the block. Any other path is parsed as usual."""
    # A relative name such as `s3:1.gpkg` would be taken for an address.
    path = path if path.startswith("/vsizip/") else str(Path(path).absolute())
    # pyogrio does this itself, but on Windows not after a `!`. GDAL opens the two double endings directly.
    if path.endswith(".zip") and not path.endswith((".gpkg.zip", ".shp.zip")) and not path.startswith("/vsizip/"):
        path = f"/vsizip/{path}"
    if _is_kept(path):
        yield path
        return
    with _swapping:
        parse = getattr(util, "_parse_uri", util.vsi_path)
        util._parse_uri = lambda text: (path, "", "") if text.removeprefix("zip://") == path else parse(text)
        try:
            if not _is_kept(path):
                raise OSError(tr("its path has a character such as ! or ; and must be renamed"))
            yield path
        finally:
            util._parse_uri = parse


def _is_kept(path: str) -> bool:
    try:
        return util.vsi_path(path) == path
    except ValueError:
        return False
