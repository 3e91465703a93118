from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Change(CommandAlgorithm):
    command = COMMANDS["change"]
    pickers = ()
