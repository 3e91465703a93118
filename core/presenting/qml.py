"""The pieces of QGIS's style files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

_OUTLINE = "#4b554f"
# Of red, green and blue together.
_DARK = 300
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_TYPES = {bool: "bool", int: "int", float: "double", str: "QString"}


def tag(kind: str, /, *children: str, **attributes: object) -> str:
    """`children` are XML already."""
    written = "".join(f' {key}="{escape(str(value))}"'.replace("\n", "&#10;") for key, value in attributes.items())
    return f"<{kind}{written}>{''.join(children)}</{kind}>"


def qml(*parts: str) -> str:
    has_labels = any(part.startswith("<labeling") for part in parts)
    return _NOT_XML.sub(" ", tag("qgis", *parts, version="3.22.0", labelsEnabled=int(has_labels)))


def option(value: object, name: str | None = None) -> str:
    named = {} if name is None else {"name": name}
    if isinstance(value, Mapping):
        return tag("Option", *(option(item, key) for key, item in value.items()), type="Map", **named)
    if isinstance(value, list):
        return tag("Option", *map(option, value), type="List", **named)
    return tag(
        "Option", type=_TYPES[type(value)], value=str(value).lower() if isinstance(value, bool) else value, **named
    )


def _layer(kind: str, *inner: str, **properties: str) -> str:
    return tag("layer", option(properties), *inner, **{"class": kind, "enabled": 1})


def _defined(name: str, expression: str) -> str:
    properties = {name: {"active": True, "expression": expression, "type": 3}}
    return tag("data_defined_properties", option({"name": "", "properties": properties, "type": "collection"}))


def _marker(colour: str, size: str, **more: str) -> str:
    return _layer("SimpleMarker", name="circle", color=colour, size=size, **more)


@dataclass(frozen=True)
class Symbols:
    """Each is the layers of one symbol."""

    is_areal: bool
    is_crowded: bool

    def plain(self, colour: str, dotted_where: str | None = None) -> str:
        """`dotted_where` is an expression."""
        if not self.is_areal:
            return _marker(colour, "3", outline_color=_OUTLINE)
        outline, width = (colour, "0.1") if self.is_crowded else (_OUTLINE, "0.15")
        fill = _layer("SimpleFill", color=colour, outline_color=outline, outline_width=width)
        if dotted_where is None:
            return fill
        ink = "#ffffff" if sum(bytes.fromhex(colour[1:])) < _DARK else "#1d2521"
        # Clear in the legend, which has no feature to ask.
        marker = _layer(
            "SimpleMarker",
            _defined("fillColor", f"if({dotted_where}, '{ink}', '0,0,0,0')"),
            name="circle",
            color=ink if dotted_where == "true" else "0,0,0,0",
            size="0.5",
            outline_style="no",
        )
        dot, spacing = (
            tag("symbol", marker, type="marker", name="@", alpha=1),
            {"distance_x": "1.8", "distance_y": "1.6"},
        )
        return fill + _layer(
            "PointPatternFill", _defined("enabled", dotted_where), dot, displacement_x="0.9", **spacing
        )

    def hatched(self) -> str:
        if not self.is_areal:
            return self.plain("#ffffff")
        line = tag(
            "symbol", _layer("SimpleLine", line_color="#5a5a5a", line_width="0.22"), type="line", name="@", alpha=1
        )
        return self.plain("#ffffff") + _layer(
            "LinePatternFill", line, angle="45", distance="0.7" if self.is_crowded else "1.4"
        )

    def numbered(self, drawn: Sequence[str]) -> str:
        kind = "fill" if self.is_areal else "marker"
        return tag(
            "symbols", *(tag("symbol", layers, type=kind, name=index, alpha=1) for index, layers in enumerate(drawn))
        )
