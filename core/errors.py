"""Problems that stop a run. A problem with one stand is a note instead."""


class StandCarbonError(Exception):
    """The run is refused; the message names the cause and the remedy."""


class InputError(StandCarbonError):
    """A file, column or option cannot be used."""


class ModelError(StandCarbonError):
    """A model file or formula is wrong."""


class OutputError(StandCarbonError):
    """A result cannot be written. Any earlier one is left whole."""


class Cancelled(StandCarbonError):
    """The user stopped the run."""
