"""Every command that both doors offer. Declarations only: importing this needs no numpy or pandas."""

from . import stock

COMMANDS = {
    command.name: command for command in (stock.ESTIMATE, stock.CHECK, stock.COMPARE, stock.MODELS, stock.EXAMPLE)
}
