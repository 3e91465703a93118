"""Every command that both doors offer. Declarations only: importing this needs no numpy or pandas."""

from . import fitting, growth, stock

COMMANDS = {
    command.name: command
    for command in (
        stock.ESTIMATE,
        stock.CHECK,
        stock.COMPARE,
        growth.PROJECT,
        growth.CHANGE,
        fitting.FIT,
        stock.MODELS,
        stock.EXAMPLE,
    )
}
