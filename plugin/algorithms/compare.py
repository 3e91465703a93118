from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Compare(CommandAlgorithm):
    command = COMMANDS["compare"]
