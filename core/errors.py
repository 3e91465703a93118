"""The exceptions that a caller may catch."""

from .ground.errors import Cancelled, InputError, ModelError, OutputError, StandCarbonError

__all__ = ["Cancelled", "InputError", "ModelError", "OutputError", "StandCarbonError"]
