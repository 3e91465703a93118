from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_summary


class Summarize(CommandAlgorithm):
    command = COMMANDS["summarize"]
    styles = {"OUTPUT": style_summary}
    goes_on_with = "INPUT"
    pickers = ("age",)
