"""Which variable a column's name stands for, and in which unit."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from ..ground.text import words
from ..ground.variables import TREES_PER_HECTARE, VARIABLES, WOOD_DENSITY

_STOP_WORDS = {"de", "do", "da", "del", "of", "the", "em", "in", "en"}
_MEANS = ("med", "medio", "media", "mean", "avg", "promedio", "prom", "average")
_BRACKET = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
# A name that is trees per hectare to some companies and wood density to others.
_TWO_FACED = ("densidade", "densidad", "density", "dens")
STRONG, WEAK = range(2)


class Match(NamedTuple):
    variable: str
    rank: int
    unit: str = ""
    # The name fits two variables, and only the column's values can choose.
    two_faced: bool = False


def _key(text: str) -> str:
    found = words(text)
    # A first or last word always counts, or "DAP in" would lose its inches.
    return "".join(word for index, word in enumerate(found) if word not in _STOP_WORDS or index in (0, len(found) - 1))


@cache
def _names() -> dict[str, list[Match]]:
    """Every name without a unit."""
    names: dict[str, list[Match]] = {}
    for variable in VARIABLES.values():
        for rank, aliases in ((STRONG, variable.aliases), (WEAK, variable.weak_aliases)):
            for alias in filter(None, map(_key, aliases.split(","))):
                means = _MEANS if variable.kind == "number" else ()
                for name in (alias, *(alias + mean for mean in means), *(mean + alias for mean in means)):
                    # "h" alone could be anything, but "hmed" is a height.
                    match = Match(variable.name, STRONG if name != alias and len(alias) < 4 else rank)
                    names.setdefault(name, []).append(match)
    return names


@lru_cache(maxsize=4096)
def recognise(header: str) -> tuple[Match, ...]:
    """The variables that a header may mean, the likeliest first."""
    bracket = _BRACKET.search(header)
    name, unit = _key(_BRACKET.sub(" ", header)), _key(bracket[1]) if bracket else ""
    if unit in _MEANS:
        unit = ""
    matches = _with_unit(name, unit) if unit else _with_unit(name, "") or _split(name) or _cut(header, name)
    if bracket and not matches and not header.endswith((")", "]")):
        matches = _cut(header, _key(header))
    return tuple(sorted(matches, key=lambda match: match.rank))


def _with_unit(name: str, unit: str) -> list[Match]:
    if name in _TWO_FACED:
        if not unit:
            return [Match("density", WEAK, two_faced=True)]
        kinds = {"density": WOOD_DENSITY, "n": TREES_PER_HECTARE}
        return [Match(variable, STRONG, unit) for variable, units in kinds.items() if unit in units]
    if name in ("meses", "anos") and not unit:
        unit = name
    matches = _names().get(name, [])
    if not unit:
        return matches
    return [m._replace(unit=unit) for m in matches if unit in VARIABLES[m.variable].units or _is_format(m, unit)]


def _is_format(match: Match, unit: str) -> bool:
    return VARIABLES[match.variable].kind == "date" and bool(re.fullmatch(r"[dmay]{6,8}", unit))


def _split(name: str) -> list[Match]:
    """A unit run into the name, as in idade_meses."""
    for length in range(len(name) - 1, 0, -1):
        # One letter of name and one of unit, as in "sm", is too little to go on.
        if (len(name) > 2 or name == "hm") and (matches := _with_unit(name[:length], name[length:])):
            return matches
    return []


def _cut(header: str, name: str) -> list[Match]:
    """A name that a shapefile cut at ten characters, if all its completions agree."""
    if 10 not in (len(header), len(header.encode())) or len(name) < 6:
        return []
    name = name if words(header)[-1] not in _STOP_WORDS else "".join(words(header)[:-1])
    found = {
        (match.variable, VARIABLES[match.variable].units.get(unit)): unit
        for full, matches in _names().items()
        if name.startswith(full) or full.startswith(name)
        for match in matches
        for unit in ([""] if full.startswith(name) else VARIABLES[match.variable].units)
        if (full + unit).startswith(name)
    }
    if len(found) != 1:
        return []
    (variable, _), unit = found.popitem()
    return [Match(variable, WEAK, unit)]


def stated_unit(header: str, variable: str) -> str:
    """The unit in the name of a column that the user chose, whatever the rest of the name."""
    for match in recognise(header):
        if match.variable == variable:
            return match.unit
    found = words(header)
    endings = ("".join(found[-length:]) for length in (2, 1) if len(found) > length)
    return next((end for end in endings if end in VARIABLES[variable].units and end not in ("a", "y")), "")


def unknown_unit(header: str) -> str | None:
    """The variable that a header names, where its brackets hold something that is not one of its units."""
    matches = recognise(_BRACKET.sub(" ", header).strip()) if _BRACKET.search(header) and not recognise(header) else ()
    return matches[0].variable if matches and matches[0].rank == STRONG else None


def is_unit(text: str) -> bool:
    return any(_key(text) in variable.units for variable in VARIABLES.values())
