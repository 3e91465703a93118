"""Brazil's native vegetation: from a name or an IBGE code to its type, its models and its national stock."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from ...ground.text import fold, phrase, squash, words
from .species import MIXED_NATIVE

SOURCE_ID = "mcti2020"
_BIOME_WORDS = {
    "amazonia": r"\bamazon",
    "caatinga": r"\bcaatinga",
    "cerrado": r"\bcerrado",
    "mata-atlantica": r"\batlantic",
    "pampa": r"\bpampa|campos sulinos",
    "pantanal": r"\bpantanal",
}
_STATE_NAMES = (
    "AC acre, AL alagoas, AP amapa, AM amazonas, BA bahia, CE ceara, DF distritofederal, ES espiritosanto, GO goias, "
    "MA maranhao, MT matogrosso, MS matogrossodosul, MG minasgerais, PA para, PB paraiba, PR parana, PE pernambuco, "
    "PI piaui, RJ riodejaneiro, RN riograndedonorte, RS riograndedosul, RO rondonia, RR roraima, SC santacatarina, "
    "SP saopaulo, SE sergipe, TO tocantins"
)
_STATES = {name.lower(): pair[:2] for pair in _STATE_NAMES.split(", ") for name in pair.split()}
# What tells one type from another, and the words that say it.
_TRAITS = {
    "forest": "floresta ombrofila estacional semidecidual decidual mata ciliar galeria forest fod foa fom fes fed",
    "rain": "ombrofila rain fod foa fom",
    "dense": "densa fod",
    "open": "aberta foa",
    "mixed": "mista fom araucaria araucarias",
    "seasonal": "estacional semidecidual semidecidua decidual decidua seasonal fes fed seca",
    "semideciduous": "semidecidual semidecidua fes",
    "deciduous": "decidual decidua fed seca",
    "alluvial": "aluvial",
    "lowland": "baixas",
    "submontane": "submontana",
    "montane": "montana",
    "savanna": "savana savanica savanna cerrado cerradao caatinga",
    "steppic": "estepica caatinga",
    "steppe": "estepe",
    "wooded": "arborizada",
    "forested": "florestada cerradao",
    "parkland": "parque",
    "grassy": "gramineo campo campos campestre grassland pastagem pasto",
    "campinarana": "campinarana",
    "contact": "contato ecotono transicao",
    "pioneer": "pioneira pioneiras",
    "fluvial": "fluvial lacustre",
    "unlisted": "altomontana restinga mangue manguezal vereda veredas brejo refugio sempre",
}
_OPEN_CERRADO = {"campo", "ralo", "rupestre"}
_REGROWING = re.compile(r"\b(capoeir|regenera|degradad|recupera|restaur|restor|recomposi|inicial|juquira|regrowth)")
_SECONDARY = re.compile(r"\b(capoeir|secundari|secondary|regenera|regrowth)")
_CODE = re.compile(r"([A-Z][A-Za-z]?)[a-z]?")
_SPECIES_OF_LETTER = {"S": "native-savanna", "T": "native-caatinga", "F": "native-seasonal", "C": "native-seasonal"}
_SPECIES_OF_BIOME = {
    "amazonia": "native-rain",
    "caatinga": "native-caatinga",
    "cerrado": "native-savanna",
    "mata-atlantica": "native-atlantic",
}
# In t C/ha above ground. A contact of grassland and forest that holds less is grassland.
_LEAST_WITH_TREES = 2


class NativeStock(NamedTuple):
    code: str
    name: str
    states: str
    # In t C/ha.
    above: float
    below: float
    dead: float
    litter: float


@cache
def native_stocks() -> dict[str, list[NativeStock]]:
    tables = tomllib.loads(Path(__file__).with_name("native_stocks.toml").read_text(encoding="utf-8"))
    return {biome: [NativeStock(*row) for row in rows] for biome, rows in tables.items()}


def biome_of(text: str) -> str | None:
    found = [biome for biome, pattern in _BIOME_WORDS.items() if re.search(pattern, phrase(text))]
    return found[0] if len(found) == 1 else None


def state_of(text: str) -> str | None:
    return _STATES.get(squash(text))


@lru_cache(maxsize=4096)
def _traits(text: str) -> frozenset[str]:
    said = set(words(text))
    traits = {trait for trait, names in _TRAITS.items() if said & set(names.split())}
    traits |= {"forest"} if {"formacao", "florestal"} <= said else set()
    if "savanna" in traits and "contact" not in traits:
        # In `mata de cerrado` and `caatinga densa`, these are everyday words.
        traits -= {"dense", "open"} | (
            set() if traits & {"rain", "seasonal"} or said & {"ciliar", "galeria"} else {"forest"}
        )
    if "forest" in traits and "contact" not in traits:
        traits -= {"savanna", "steppic"}
    if "cerrado" in said and traits == {"savanna"} and not said & _OPEN_CERRADO:
        traits.add("wooded")
    # Without these, densa, seca or parque may be said of anything.
    kinds = {"forest", "savanna", "steppe", "grassy", "campinarana", "pioneer", "fluvial", "unlisted"}
    return frozenset(traits if traits & kinds else ())


def code_of(text: str) -> str | None:
    """`Sa` from Sa, SA, Sas, or Sa - Savana Arborizada; `D` for all of its types."""
    codes = {stock.code for stocks in native_stocks().values() for stock in stocks}
    first = re.split(r"[ -]", text.strip())[0]
    found = _CODE.fullmatch(first if first != first.lower() else first.capitalize())
    if not found or (_traits(text) and found[1] not in codes) or _traits(first):
        return None
    spellings = (found[1], found[1].capitalize(), *([found[1].upper()] if first.islower() else []))
    return next((each for each in spellings if any(code.startswith(each) for code in codes)), None)


def names_a_type(text: str) -> bool:
    return bool(_traits(text) or _REGROWING.search(fold(text)) or _SECONDARY.search(fold(text)))


def is_regrowing(text: str) -> bool:
    """It is said to be far from intact."""
    return bool(_REGROWING.search(fold(text)) or (_SECONDARY.search(fold(text)) and _traits(text) <= {"forest"}))


def stocks_meant(text: str, biome: str, state: str | None) -> list[NativeStock]:
    """Every stock that the words could mean, the lowest first."""
    stocks, traits = native_stocks()[biome], _traits(text)
    if code := code_of(text):
        found = [each for each in stocks if each.code == code]
        found = found or [each for each in stocks if each.code[:1] == code and each.code[1:].islower()]
    elif traits == {"forest"} and not set(words(text)) & {"ciliar", "galeria", "atlantica"}:
        with_trees = {"forest", "wooded", "forested"}
        found = [each for each in stocks if _traits(each.name) & with_trees and each.above > _LEAST_WITH_TREES]
    else:
        found = [each for each in stocks if _traits(each.name) == traits]
        found = found or [each for each in stocks if not traits or _is_kind_of(_traits(each.name), traits)]
    local = {each.code for each in found if state and state in each.states}
    found = [each for each in found if each.code not in local or (state and state in each.states)]
    return sorted(found, key=lambda each: each.above + each.below)


def _is_kind_of(listed: frozenset[str], said: frozenset[str]) -> bool:
    apart = {"contact", "steppic"} if "savanna" in said else {"contact"}
    return said <= listed and not (listed - said) & apart


def species_of_vegetation(text: str, biome: str | None) -> str:
    """The key of the species whose equations serve this vegetation."""
    folded, traits, code = fold(text), _traits(text), code_of(text) or ""
    biome = biome or biome_of(text)
    if re.search(r"restaur|restor|recomposi", folded):
        return "native-restoration"
    if _SECONDARY.search(folded) and biome == "amazonia":
        return "native-regrowth"
    if "contact" in traits or (len(code) == 2 and code.isupper()):
        return MIXED_NATIVE
    if "rain" in traits or code[:1] in ("D", "A", "M"):
        return "native-atlantic" if biome == "mata-atlantica" or "mixed" in traits else "native-rain"
    if "savanna" in traits:
        return "native-caatinga" if "steppic" in traits else "native-savanna"
    if "atlantic" in folded and "seasonal" not in traits:
        return "native-atlantic"
    return "native-seasonal" if "seasonal" in traits else _SPECIES_OF_LETTER.get(code[:1], MIXED_NATIVE)


def usual_species(biome: str | None) -> str | None:
    """That of the biome's commonest vegetation."""
    return _SPECIES_OF_BIOME.get(biome or "")
