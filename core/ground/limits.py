"""Sizes past which a run is refused at once. All are well above real use."""

from .errors import InputError
from .language import tr

TABLE_COLUMNS = 1_000
SHEET_CELLS = 100_000_000
UNPACKED_BYTES = 4_000_000_000
MODEL_FILE_BYTES = 1_000_000
FORMULA_CHARACTERS = 1_000
FORMULA_DEPTH = 60
DRAWS = 100_000
PLOT_DRAWS = 100_000_000
PROJECTION_YEARS = 500
PROJECTION_ROWS = 5_000_000
RASTER_CELLS = 400_000_000
PLOT_PIXELS = 20_000_000
ATLAS_SHEETS = 2_000


def refuse_over(limit: int, size: float, what: str, remedy: str) -> None:
    if size > limit:
        raise InputError(
            tr(
                "{what}: {size} is over the limit of {limit}. {remedy}",
                what=what,
                size=size,
                limit=limit,
                remedy=remedy,
            )
        )
