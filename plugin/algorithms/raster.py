from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_raster


class Raster(CommandAlgorithm):
    command = COMMANDS["raster"]
    styles = {"OUTPUT": style_raster}
    goes_on_with = "INPUT"
