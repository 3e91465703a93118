"""The plots' carbon, and whether it can be believed."""

import re

import numpy as np

from ....ground.errors import InputError
from ....ground.fields import FIELDS
from ....ground.language import number, some, tr
from ....ground.remarks import Remarked, Remarks
from ....ground.text import fold, squash
from ....tables.columns import require_column
from ....tables.layer import Layer
from ....tables.numbers import read_numbers
from ...inventory.shape.groups import typical
from .calibration import Calibration

_HIGHEST_STOCK = 1_500
# In t C/ha for each metre of canopy. These limits are the project's own, and wide.
BY_METRE = (0.4, 25)
# A wild plot misses by this many robust standard deviations, and by this share of the plots' median.
_WILD_DEVIATIONS, _WILD_SHARE, _MEDIANS_IN_A_DEVIATION = 5, 0.5, 1.4826
_OF_ANOTHER_QUANTITY = re.compile(
    r"kg|vol|m3|vtcc|vcc|biomas|mass|materia seca|dry|[ab]gb|co2|basal|^(v|g|b|w|ms|ps)(\b|_)"
)
_SAYS_THE_UNIT = re.compile(r"((estoque(de)?)?(carbono?|c)(total|stock)?(t|mg)c?|(t|mg)c)ha1?")
_SAYS_TONNES_OF_CARBON = re.compile(r"\b(t|mg) ?c ?(/|por |per )? ?ha")
_OF_THE_PLOT, _PER_HECTARE = re.compile(r"(/|\bpor |\bper |\bt[ _]|kg[ _]) ?(parc|plot)"), re.compile(r"ha\b|hect")


def response_column(layer: Layer, named: str | None) -> Remarked[str]:
    """Unless it is named: `c_tha`, else the only column whose header says t C/ha."""
    remarks = Remarks()
    if named or "c_tha" in layer.table:
        return remarks.on(require_column(layer, named or "c_tha"))
    found = [name for name in layer.table.columns if _SAYS_THE_UNIT.fullmatch(squash(name))]
    found = found or [name for name in layer.table.columns if _SAYS_TONNES_OF_CARBON.search(fold(name))]
    if len(found) != 1:
        message = tr(
            "{file} is not a result of plots. Name its column of t C/ha with --response, or run the plots command "
            "first.",
            file=layer.name,
        )
        raise InputError(message)
    remarks.say(tr("The plots' carbon is the column '{column}'.", column=found[0]))
    return remarks.on(found[0])


def plot_carbon(layer: Layer, column: str) -> np.ndarray:
    numbers = read_numbers(layer.table[column])
    numbers.decide_marks(lambda values: values < _HIGHEST_STOCK / 3, None)
    numbers.blank_missing()
    if len(rows := np.flatnonzero((numbers.values < 0) | (numbers.values > _HIGHEST_STOCK))):
        message = tr(
            "{file}, column '{column}': rows {rows} cannot be t C/ha. Correct them, or convert the column.",
            file=layer.name,
            column=column,
            rows=layer.row_names(rows),
        )
        raise InputError(message)
    if column in FIELDS and FIELDS[column].unit != "t C/ha":
        raise InputError(
            tr(
                "The column '{column}' is in {unit}, not t C/ha. Take c_tha.",
                column=column,
                unit=tr(FIELDS[column].unit) or "-",
            )
        )
    if _OF_THE_PLOT.search(fold(column)) and not _PER_HECTARE.search(fold(column)):
        raise InputError(tr("The column '{column}' is per plot. Divide it by the plot's hectares.", column=column))
    return numbers.values


def doubt_of_response(column: str, done: Calibration) -> Remarked[str | None]:
    """The column, if its name or its size says that it is not t C/ha."""
    remarks, ratio = Remarks(), typical(done.carbon / done.plots.x[:, 0])
    is_canopy = done.is_in_metres and done.footprints.band_count == 1
    if _OF_ANOTHER_QUANTITY.search(fold(column)) and not _SAYS_TONNES_OF_CARBON.search(fold(column)):
        remarks.warn(tr("The column '{column}' is taken as t C/ha, which its name does not suggest.", column=column))
    elif is_canopy and not BY_METRE[0] < ratio < BY_METRE[1]:
        message = tr(
            "The column '{column}' gives {ratio} t C/ha for each metre of canopy, which few forests hold. Check its "
            "unit.",
            column=column,
            ratio=number(ratio, 2),
        )
        remarks.warn(message)
    else:
        return remarks.on(None)
    return remarks.on(column)


def with_wild_plots(done: Calibration) -> Remarked[np.ndarray]:
    """The rows of the stands that have a plot far from the fit, as with a slipped comma or a wrong place."""
    # One such plot can make the raster seem no better than the mean, about which it does not stand out.
    rivals = [line for line in done.choice.tried if line.form.predictors and not done.uses_raster]
    remarks, misses = Remarks(), next(iter(rivals), done.choice.chosen).left_out
    # A tall plot misses by more.
    sizes = np.abs(misses - np.median(misses)) / np.maximum((done.carbon - misses) / (np.median(done.carbon) or 1), 1)
    limit = max(_WILD_DEVIATIONS * _MEDIANS_IN_A_DEVIATION * np.median(sizes), _WILD_SHARE * np.median(done.carbon))
    if len(wild := np.flatnonzero(sizes > limit)):
        labels = done.footprints.labels[done.used]
        pairs = [f"{labels[each]} ({number(done.carbon[each], 1)} t C/ha)" for each in wild[np.argsort(-sizes[wild])]]
        message = tr(
            "These plots are far from what the others give them, and are used all the same: {ids}. Check their "
            "figures and places.",
            ids=some(pairs),
        )
        remarks.warn(message)
    return remarks.on(np.isin(done.population.stand, done.plots.stand[wild]))
