"""Which variable a column's name stands for, and in which unit."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from ..ground.text import words
from ..ground.variables import TREES_PER_HECTARE, VARIABLES, WOOD_DENSITY

_STOP_WORDS = {"de", "do", "da", "del", "of", "the", "em", "in", "en"}
_MEANS = ("med", "medio", "media", "mean", "avg", "promedio", "prom", "average")
_BRACKET = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
# A name that is trees per hectare to some companies and wood density to others.
_TWO_FACED = ("densidade", "densidad", "density", "dens")
_YEAR = re.compile(r"(?<=[^\W\d_])[ _.-]?[(\[]?(19|20)\d\d[)\]]?|(?<=[)\]]) ?(19|20)\d\d$|^(19|20)\d\d[ _.-]")
_PREFIX_END = re.compile(r"[_.:]+| ")
# Before or over a name, these make it another figure than the mean or the living stock.
STATISTIC_WORDS = {
    *("min", "minimo", "minima", "max", "maximo", "maxima", "sd", "dp", "desvio", "cv", "var", "s2", "erro", "err"),
    *("dom", "dominante", "dominantes", "ln", "log", "inc", "ica", "ima", "delta", "dif", "ini", "inicial"),
    *("dead", "morta", "mortas", "mort", "desb", "desbaste", "com", "comercial", "copa", "crown", "n", "num"),
}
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
    if not (matches := _recognise(header)) and _YEAR.search(header):
        # Weak, so that two years side by side are rivals, and a column with no year comes before both.
        found = _recognise(_YEAR.sub("", header, count=1))
        return tuple(match._replace(rank=WEAK) for match in found if VARIABLES[match.variable].kind == "number")
    return matches


def _recognise(header: str) -> tuple[Match, ...]:
    bracket = _BRACKET.search(header)
    name, unit = _key(_BRACKET.sub(" ", header)), _key(bracket[1]) if bracket else ""
    if unit in _MEANS:
        unit = ""
    # Cut after a separator, as in volume_m3_, the name went on.
    if len(header) == 10 and header[-1] in "_/" and (longer := _cut(header, name + "h")):
        return tuple(match._replace(rank=STRONG) for match in longer)
    matches = _with_unit(name, unit) if unit else _with_unit(name, "") or _split(name) or _cut(header, name)
    if bracket and not matches and not header.endswith((")", "]")):
        matches = _cut(header, _key(header))
    return tuple(sorted(matches, key=lambda match: match.rank))


def without_prefixes(headers: Iterable[str]) -> dict[str, str]:
    """The names that share a prefix, as in PC_DAP and PC_ALT or a joined layer's columns, each without it."""
    return _without_prefixes(tuple(headers))


@lru_cache(maxsize=16)
def _without_prefixes(headers: tuple[str, ...]) -> dict[str, str]:
    endings: dict[str, dict[str, str]] = {}
    for header in headers:
        for end in _PREFIX_END.finditer(header[:80]):
            prefix, rest = header[: end.start()], header[end.end() :]
            if prefix and recognise(rest) and not _changes_meaning(prefix):
                endings.setdefault(prefix.casefold(), {})[header] = rest
    found: dict[str, str] = {}
    # The shortest prefix that serves comes last, and wins: it leaves the most of a name.
    for prefix in sorted(endings, key=len, reverse=True):
        variables = {recognise(rest)[0].variable for rest in endings[prefix].values()}
        if len(variables) >= 2:
            found |= {header: rest for header, rest in endings[prefix].items() if not recognise(header)}
    return found


def _changes_meaning(prefix: str) -> bool:
    """`area` in area_parcela and area_talhao is no prefix. A single letter, as in X_AREA, may be."""
    is_measure = len(prefix) > 1 and any(VARIABLES[match.variable].kind != "text" for match in recognise(prefix))
    return is_measure or bool(set(words(prefix)[-1:]) & STATISTIC_WORDS)


def variable_of(header: str, headers: Iterable[str]) -> str | None:
    """The likeliest variable of one of a table's columns."""
    matches = recognise(without_prefixes(headers).get(header, header))
    return matches[0].variable if matches else None


def _with_unit(name: str, unit: str) -> list[Match]:
    if name in _TWO_FACED:
        if not unit:
            return [Match("density", WEAK, two_faced=True)]
        kinds = {"density": WOOD_DENSITY, "n": TREES_PER_HECTARE}
        return [Match(variable, STRONG, unit) for variable, units in kinds.items() if unit in units]
    if name in ("parc", "parcela", "plot") and unit == "m2":
        return [Match("plot_area", WEAK, unit)]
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
    for variable in {variable for variable, factor in found if factor is None and variable != "age"}:
        # A name that may end in its own usual unit, or in none, means one thing.
        found.pop((variable, 1.0), None)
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
