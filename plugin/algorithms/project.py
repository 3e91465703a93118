from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_series, style_stock


class Project(CommandAlgorithm):
    command = COMMANDS["project"]
    styles = {"OUTPUT": style_stock, "SERIES": style_series}
    packages = (*CommandAlgorithm.packages, "matplotlib")
