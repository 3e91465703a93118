from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_change


class Change(CommandAlgorithm):
    command = COMMANDS["change"]
    styles = {"OUTPUT": style_change}
    pickers = ()
