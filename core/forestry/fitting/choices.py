"""What the user chose for a fit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FitChoices:
    # The column to predict, its unit, and the part of the tree that it covers.
    response: str | None = None
    unit: str | None = None
    covers: str | None = None
    form: str | None = None
    # As the user wrote it, such as 7 or 64 months.
    base_age: str | None = None
    bias_correction: bool = False
    has_density: bool = False
