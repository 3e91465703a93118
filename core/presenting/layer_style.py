"""How QGIS shows a result: its classes, labels, map tip, aliases and table, as a QML style."""

from collections.abc import Iterator, Mapping
from html import escape

import numpy as np
import pandas as pd

from ..forestry.inventory.columns import recorded_mapping
from ..ground.fields import (
    BALANCE,
    CHANGE,
    CHECK,
    FIELDS,
    FOOTINGS,
    IN_CO2,
    LAND_CLASSES,
    PARTS,
    SAMPLING,
    SERIES,
    STATEMENT,
    STATUSES,
    SUMMARY,
    Field,
)
from ..ground.language import tr
from ..tables.layer import Layer
from .classes import (
    NOT_OWNED_COLOUR,
    NOT_OWNED_LABEL,
    OTHER_LAND_COLOUR,
    OTHER_LAND_LABEL,
    STATUS_COLOURS,
    UNMEASURED,
    UNMEASURED_LABEL,
    classes,
    empty_label,
)
from .plain_notes import plain_notes
from .qml import Symbols, option, qml, tag

# Outlines on a crowded map would hide the colours.
_CROWDED = 2_000
_MOST_NOTES, _MOST_CLASSED = 500, 20_000
_FIRST = (
    "c_area_ha",
    "c_tha",
    "c_t",
    "co2e_t",
    "dc_tha",
    "dc_t",
    "dco2e_t",
    "c_basis",
    "c_date",
    "c_status",
    "c_notes",
)
_IN_TIP = ("c_area_ha", "c_tha", "c_t", "co2e_t", "dc_t", "c_basis", "c_date", "c_notes")
# A graduated style draws only numbers, so its expression gives each other kind a class far below the rest.
_EMPTY, _OTHER_LAND, _ONLY_IN_LEGEND, _NOT_OWNED = -1e15, -2e15, -3e15, -4e15


def layer_style(layer: Layer) -> str | None:
    """None for a layer that is not the product's own."""
    if not (layer.is_result or layer.is_summary or layer.is_problem_list):
        return None
    fields = _fields_of(layer)
    field = (
        "severity"
        if layer.is_problem_list
        else "dc_tha"
        if layer.is_change or layer.is_balance or "c_tha" not in layer.table
        else "c_tha"
    )
    parts = [*_table_parts(layer, fields)]
    name = _name_column(layer)
    if layer.geometry and field in layer.table:
        parts += [renderer(layer, field), *(_labels(name) if name and not layer.is_problem_list else ())]
    if layer.is_result:
        parts.append(tag("mapTip", escape(_map_tip(layer, name, fields), quote=False)))
    parts += [tag("previewExpression", escape(_quoted(name), quote=False))] if name else []
    parts += [tag("layerOpacity", "0.8")] if layer.is_problem_list else []
    return qml(*parts)


def _fields_of(layer: Layer) -> dict[str, Field]:
    groups = (
        (layer.is_problem_list, CHECK),
        (layer.is_change, CHANGE),
        (layer.is_series, SERIES),
        (
            layer.is_summary,
            (
                *CHANGE,
                *SUMMARY,
                *STATEMENT * ("open_co2" in layer.table),
                *BALANCE * ("open_t" in layer.table),
                *(SAMPLING if "half_width" in layer.table else ()),
            ),
        ),
    )
    known = FIELDS | {field.name: field for applies, group in groups if applies for field in group}
    return {name: known[name] for name in layer.table.columns if name in known}


def _name_column(layer: Layer) -> str | None:
    columns = recorded_mapping(layer).get("columns", {})
    entry = columns.get("plot" if (layer.record or {}).get("rows_are") else "id")
    name = (
        (entry["kept_as"] or entry["column"])
        if entry
        else next((each for each in ("stand", "id") if each in layer.table), None)
    )
    # Inside a map tip, this would end the expression.
    return name if name and name in layer.table and "%]" not in name else None


def reading_order(layer: Layer) -> list[str]:
    """The stand's name and its main results first."""
    main = (*IN_CO2, "dc_t", "dco2e_t") * layer.is_balance + _FIRST * layer.is_result
    first = [name for name in (_name_column(layer), *main) if name and name in layer.table]
    return list(dict.fromkeys([*first, *layer.table.columns]))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def renderer(layer: Layer, field: str, with_unit: bool = True, is_in_pieces: bool = False) -> str:
    """By status for a text field, else in round classes."""
    draws = Symbols(
        is_areal="Point" not in (layer.geometry.type_name if layer.geometry else ""),
        is_crowded=is_in_pieces or len(layer) > _CROWDED,
    )
    if field in ("c_status", "severity"):
        names = [name for name in STATUSES if name != "ok" or field == "c_status"]
        drawn = [draws.plain(STATUS_COLOURS[name]) if name in STATUS_COLOURS else draws.hatched() for name in names]
        listed = (
            tag("category", value=name, label=tr(STATUSES[name]), symbol=index, render="true")
            for index, name in enumerate(names)
        )
        return tag(
            "renderer-v2", tag("categories", *listed), draws.numbered(drawn), type="categorizedSymbol", attr=field
        )
    values, diverging = layer.table[field].to_numpy(dtype=float, na_value=np.nan), field.startswith("dc")
    basis, land = (layer.table.get(name, pd.Series([None] * len(layer))) for name in ("c_basis", "c_land"))
    is_other = (land == "other").to_numpy(dtype=bool, na_value=False) & (values == 0)
    is_not_owned = layer.table.get("c_area_ha", pd.Series([1] * len(layer))).eq(0).to_numpy(dtype=bool, na_value=False)
    known = np.sort(values[~is_other & ~is_not_owned & np.isfinite(values)])
    found = classes([*known[:: len(known) // _MOST_CLASSED + 1].tolist(), *known[-1:].tolist()], diverging)
    unit = f" {tr(FIELDS[field].unit)}" if with_unit else ""
    dotted = (
        f'try(coalesce("c_basis" IN {UNMEASURED}, false), false)'
        if draws.is_areal and basis.isin(UNMEASURED).any()
        else None
    )
    ranges = [(low, high, label + unit, draws.plain(colour, dotted)) for low, high, colour, label in found]
    expression, special = _quoted(field), []
    if dotted:
        special.append((_ONLY_IN_LEGEND, tr(UNMEASURED_LABEL), draws.plain("#ffffff", "true")))
    if is_other.any():
        expression = f"if(\"c_land\" = 'other' AND {expression} = 0, {_OTHER_LAND}, {expression})"
        special.append((_OTHER_LAND, tr(OTHER_LAND_LABEL), draws.plain(OTHER_LAND_COLOUR)))
    if is_not_owned.any():
        expression = f'if("c_area_ha" = 0, {_NOT_OWNED}, {expression})'
        special.append((_NOT_OWNED, tr(NOT_OWNED_LABEL), draws.plain(NOT_OWNED_COLOUR)))
    if np.isnan(values).any():
        expression = f"coalesce({expression}, {_EMPTY})"
        special.append((_EMPTY, empty_label(diverging), draws.hatched()))
    ranges += [(code - 1, code + 1, label, drawn) for code, label, drawn in special]
    listed = (
        tag("range", lower=low, upper=high, label=label, symbol=index, render="true")
        for index, (low, high, label, _) in enumerate(ranges)
    )
    attribute = field if expression == _quoted(field) else expression
    symbols = draws.numbered([drawn for *_, drawn in ranges])
    return tag(
        "renderer-v2",
        tag("ranges", *listed),
        symbols,
        type="graduatedSymbol",
        attr=attribute,
        graduatedMethod="GraduatedColor",
    )


def _labels(name: str) -> list[str]:
    """Only where they fit inside their stands, so that a large estate shows none until it is zoomed."""
    halo = tag(
        "text-buffer",
        bufferDraw=1,
        bufferNoFill=1,
        bufferSize=0.7,
        bufferSizeUnits="MM",
        bufferColor="255,255,255,255",
        bufferOpacity=1,
    )
    text = tag(
        "text-style",
        halo,
        fieldName=name,
        fontSize=9,
        fontSizeUnit="Point",
        fontFamily="Arial",
        fontWeight=50,
        textColor="29,37,33,255",
        textOpacity=1,
    )
    placement = tag("placement", placement=4, fitInPolygonOnly=1)
    rendering = tag("rendering", drawLabels=1, scaleVisibility=1, scaleMax=100_000, scaleMin=0)
    return [tag("labeling", tag("settings", text, placement, rendering), type="simple")]


def _shown_as(layer: Layer, field: Field) -> tuple[str, Mapping[str, object]] | None:
    """The widget that shows a field's values in words, or rounded."""
    words = {"c_status": STATUSES, "severity": STATUSES, "c_basis": FOOTINGS, "c_land": LAND_CLASSES, "c_part": PARTS}
    if field.name in words:
        return "ValueMap", {"map": [{tr(label): value} for value, label in words[field.name].items()]}
    column = layer.table[field.name]
    if field.name == "c_notes":
        texts = column.value_counts().index[:_MOST_NOTES]
        return "ValueMap", {"map": [{" ".join(plain_notes(text)) or tr("No warning."): text} for text in texts]}
    if column.dtype.kind == "f":
        return "Range", {"Precision": 2, "Min": -1e15, "Max": 1e15, "Step": 1.0, "AllowNull": True, "Style": "SpinBox"}
    return None


def _table_parts(layer: Layer, fields: Mapping[str, Field]) -> Iterator[str]:
    yield tag("aliases", *(tag("alias", field=name, name=field.caption) for name, field in fields.items()))
    widgets = {name: widget for name, field in fields.items() if (widget := _shown_as(layer, field))}
    yield tag(
        "fieldConfiguration",
        *(
            tag("field", tag("editWidget", tag("config", option(config)), type=kind), name=name)
            for name, (kind, config) in widgets.items()
        ),
    )
    columns = (
        tag(
            "column",
            name=name,
            type="field",
            hidden=0,
            width=400 if name == "c_notes" else 7 * len(fields[name].caption) + 30 if name in fields else -1,
        )
        for name in reading_order(layer)
    )
    yield tag("attributetableconfig", tag("columns", *columns))


def _map_tip(layer: Layer, name: str | None, fields: Mapping[str, Field]) -> str:
    def shown(expression: str) -> str:
        return f"[% replace(coalesce(to_string({expression}), '–'), array('&', '<'), array('&amp;', '&lt;')) %]"

    lines = [f"<b>{shown(_quoted(name))}</b>"] if name else []
    for field in (fields[each] for each in ((*IN_CO2, "c_notes") if layer.is_balance else _IN_TIP) if each in fields):
        value = f"if({field.name} IS NULL, NULL, represent_value({field.name}, '{field.name}'))"
        lines.append(f"{escape(field.caption)}: {shown(value)}")
    return "<br>".join(lines)
