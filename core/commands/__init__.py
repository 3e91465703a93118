"""Every command that both doors offer. Declarations only: importing this needs no numpy or pandas."""

from .declarations import field_data, growth, reporting, stock

COMMANDS = {
    command.name: command
    for command in (
        stock.ESTIMATE,
        stock.CHECK,
        stock.COMPARE,
        stock.BATCH,
        growth.PROJECT,
        growth.CHANGE,
        growth.BALANCE,
        field_data.PLOTS,
        field_data.CALIBRATE,
        field_data.FIT,
        reporting.SUMMARIZE,
        reporting.RASTER,
        reporting.REPORT,
        reporting.EXPLAIN,
        stock.MODELS,
        stock.EXAMPLE,
    )
}
