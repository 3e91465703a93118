from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Balance(CommandAlgorithm):
    command = COMMANDS["balance"]
