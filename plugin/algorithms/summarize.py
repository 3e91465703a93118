from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Summarize(CommandAlgorithm):
    command = COMMANDS["summarize"]
    goes_on_with = "INPUT"
    pickers = ("age",)
