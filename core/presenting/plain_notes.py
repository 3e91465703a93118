"""A stand's notes as sentences."""

import re

from ..ground.codes import INFO, meaning, parse_notes, severity
from ..ground.language import number, tr
from ..ground.variables import VARIABLES

_LACKS = re.compile(r"(?:([\w.-]+): )?([a-z_, ]+)")


def variable_name(name: str) -> str:
    others = {"g_model": tr("Growth model"), "agb": tr("Biomass above ground")}
    return tr(VARIABLES[name].label) if name in VARIABLES else others.get(name, name)


def plain_note(code: str, detail: str) -> str:
    if code == "missing_input" and (ways := _ways_out(detail)):
        return tr("It cannot be estimated without: {ways}.", ways=f"; {tr('or')} ".join(ways))
    if code == "filled" and detail.startswith("stands="):
        return tr(
            "The stand was not measured. It takes its species' curve at its age, at the level of {count} measured "
            "stands.",
            count=detail.removeprefix("stands="),
        )
    if code == "dates_apart" and re.fullmatch(r"[\d.]+", detail):
        detail = f"{number(float(detail))} {tr('years')}"
    if code == "wrong_unit":
        detail = detail.replace(" or ", f" {tr('or')} ")
    if code == "out_of_range" and (limits := re.fullmatch(r"(\w+) ([\d.]+)-([\d.]+)", detail)):
        name, low, high = limits[1], float(limits[2]), float(limits[3])
        unit = tr(VARIABLES[name].unit) if name in VARIABLES else ""
        return tr(
            "{name} is outside the range that the model was fitted on, {low} to {high}.",
            name=variable_name(name),
            low=low,
            high=f"{number(high)} {unit}".strip(),
        )
    return f"{meaning(code)} ({variable_name(detail) if code == 'held' else detail})" if detail else meaning(code)


def _ways_out(detail: str) -> list[str]:
    """Each is a list of variables. The end of a long detail is cut off, and is left out."""
    found = (_LACKS.fullmatch(part) for part in detail.split(" | "))
    lists = [match[2].split(", ") for match in found if match]
    known = [names for names in lists if all(variable_name(name) != name for name in names)]
    return list(
        dict.fromkeys(" + ".join(variable_name(name).partition(",")[0].lower() for name in names) for names in known)
    )


def gravest_notes(text: object) -> list[tuple[str, str]]:
    """The failures of a `c_notes` cell, else its warnings, which would be about a figure that it does not have."""
    notes = parse_notes(text)
    gravest = max((severity(code) for code, _ in notes), default=INFO)
    return [note for note in notes if severity(note[0]) == gravest > INFO]


def plain_notes(text: object) -> list[str]:
    return [plain_note(*note) for note in gravest_notes(text)]
