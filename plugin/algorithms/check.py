from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_problems


class Check(CommandAlgorithm):
    command = COMMANDS["check"]
    styles = {"OUTPUT": style_problems}
    goes_on_with = "INPUT"
    packages = (*CommandAlgorithm.packages, "jinja2")
