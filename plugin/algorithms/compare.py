from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_stock


class Compare(CommandAlgorithm):
    command = COMMANDS["compare"]
    styles = {"OUTPUT": style_stock}
