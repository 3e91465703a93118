"""The page of a fit, the same for every kind."""

from ..forestry.fitting.ranking import Fitted
from ..forestry.regression import Fit
from ..ground.language import number, tr
from .document import Block, Bullets, Heading, Picture, Table, Text


def fit_summary(fitted: Fitted) -> list[Block]:
    """The figures, for the log and the page."""
    coefficients = [
        [fit.name, name, f"{value:.7g}", f"{error:.4g}"]
        for fit in fitted.written
        for (name, value), error in zip(fit.coefficients.items(), fit.errors, strict=True)
    ]
    blocks: list[Block] = [
        Heading(tr("The model written")),
        _statistics(fitted.written),
        Table([tr("Form"), tr("Coefficient"), tr("Value"), tr("Standard error")], coefficients, code_columns=(1, 2, 3)),
    ]
    if fitted.validation:
        text = tr(
            "Cross-validation by plot ({folds} folds): RMSE {error} %, bias {bias} %.",
            folds=fitted.validation.folds,
            error=number(fitted.validation.rmse_pct, 2),
            bias=number(fitted.validation.bias_pct, 2),
        )
        blocks.append(Text(text))
    if "growth" in fitted.model:
        blocks.append(Text(tr("The yield's statistics use the projected basal area, as a projection does.")))
    for fit in fitted.written:
        if "correction" in fit.fixed:
            blocks.append(Text(tr("The bias correction is {factor}.", factor=fit.fixed["correction"])))
        elif fit.log_error is not None and fitted.ranked:
            blocks.append(Text(tr("This log fit has no bias correction; --bias-correction adds it."), "note"))
    if fitted.ranked:
        blocks += [Heading(tr("All forms, best first")), _statistics(fitted.ranked)]
        if fitted.ranked[0] is not fitted.written[0]:
            blocks.append(
                Text(tr("{form} ranks first. Look at its residuals; --form writes it.", form=fitted.ranked[0].name))
            )
    doubts = [
        tr("The form {form} is negative for some of the data.", form=f.name) for f in fitted.ranked if not f.positive
    ]
    doubts += [
        tr("The form {form} was not fitted: {reason}.", form=name, reason=why) for name, why in fitted.unfitted.items()
    ]
    return [*blocks, Bullets(doubts)] if doubts else blocks


def fit_page(fitted: Fitted, warnings: list[str]) -> list[Block]:
    from .charts import residual_chart

    chart = residual_chart([(fit.name, fit.observed, fit.predicted) for fit in fitted.ranked or fitted.written])
    caption = tr("Predicted less observed, in per cent of observed. A cross marks a residual beyond the scale.")
    blocks = [
        *(Text(warning, "alert") for warning in warnings),
        *fit_summary(fitted),
        Heading(tr("Residuals")),
        Picture(chart, caption),
    ]
    if fitted.ranked:
        rows = [[fit.name, coefficients_text(fit)] for fit in fitted.ranked]
        blocks += [Heading(tr("Coefficients")), Table([tr("Form"), tr("Coefficients")], rows, code_columns=(1,))]
    return blocks


def coefficients_text(fit: Fit) -> str:
    return "; ".join(f"{name} = {value:.7g}" for name, value in (fit.coefficients | fit.fixed).items())


def _statistics(fits: list[Fit]) -> Table:
    rows = [[f.name, f.formula, len(f.observed), f.r2, f.adjusted_r2, f.syx_pct, f.bias_pct] for f in fits]
    header = [tr("Form"), tr("Equation"), "n", "R²", tr("Adjusted R²"), "Syx %", tr("Bias (%)")]
    return Table(header, rows, decimals=3, code_columns=(1,))


def other_forms(fitted: Fitted) -> list[str]:
    """For the comments of the model file."""
    forms = [f"{fit.name}: {fit.formula}; {coefficients_text(fit)}" for fit in fitted.ranked]
    return [tr("All forms, best first"), *forms] if forms else []
