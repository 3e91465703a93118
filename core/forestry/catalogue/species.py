"""From a name as the user typed it to a species."""

import difflib
import re
import tomllib
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from ...ground.text import fold, words
from .rules import RULES, WHOLE_ESTATE

_GENUS_WORDS = {
    "eucalyptus": ("eucalyptus", "eucalipto", "eucaliptos", "eucalypt", "euc", "euca", "e"),
    "pinus": ("pinus", "pinheiro", "pinheiros", "pine", "pino", "pin", "p"),
    "quercus": ("quercus", "q"),
    "castanea": ("castanea", "c"),
    "mimosa": ("mimosa", "m"),
    "corymbia": ("corymbia", "c", "eucalyptus", "eucalipto", "e"),
    "acacia": ("acacia", "a"),
    "khaya": ("khaya", "k"),
}
_BY_REGION = {
    "eucalyptus": {"brazil": "eucalyptus-br", "portugal": "eucalyptus-globulus"},
    "pinus": {"brazil": "pinus-br", "portugal": "pinus-pinaster"},
}
# Hybrid marks, ranks and the botanical authors of the listed species.
_FILLER = {
    *("x", "sp", "spp", "ssp", "subsp", "var", "hibrido", "hybrid", "clone", "de"),
    *("l", "labill", "benth", "mill", "ait", "aiton", "engelm", "w", "hill", "ex", "maiden", "s", "t", "st", "blake"),
}


# What follows one of these is a variety or a provenance.
_VARIETY = re.compile(
    r"[(\[,]| - |\b(var|variedade|ssp|subsp|cv|cultivar|prov|proc|procedencia|provenance|origem|clone|clonal|seminal)\b"
    r"|\b[a-z]{0,4}[ -]?\d"
)
# As in the classes of a land-cover map.
_STAND_OF = re.compile(r"^(florestas?|povoamentos?|plantios?|plantacao|montados?|saf|superficies agroflorestais) de ")
MIXED_NATIVE = "other-broadleaf"


@dataclass(frozen=True)
class Species:
    key: str
    name: str
    groups: tuple[str, ...] = ()
    region: str | None = None
    height_growth: tuple[float, float] | None = None
    epithets: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    # Those of Portugal's inventories, which mean nothing in Brazil.
    codes: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()
    density: float | None = None
    native: bool = False
    wild: bool = False
    rules: int = 1
    borrows: str | None = None
    # Whose models serve after its own, once the stand's place is known.
    lender: "Species | None" = None

    @property
    def tags(self) -> set[str]:
        return {self.key, *self.groups}

    def is_a_guess_for(self, text: str) -> bool:
        return _plain(text) in map(_plain, self.guesses)

    @property
    def is_vegetation(self) -> bool:
        """Many kinds of tree, of all sizes."""
        return MIXED_NATIVE in self.tags


class SpeciesList:
    def __init__(self) -> None:
        entries = tomllib.loads(Path(__file__).with_name("species.toml").read_text(encoding="utf-8"))
        self.by_key: dict[str, Species] = {}
        self._by_name: dict[str, Species] = {}
        self._rules = RULES
        for key, entry in entries.items():
            entry |= {name: tuple(value) for name, value in entry.items() if isinstance(value, list)}
            self._add(Species(key, **entry))

    def keep_to(self, rules: int) -> None:
        """Forgets the names that came with later rules."""
        self._rules, self._by_name = rules, {}
        for species in self._known():
            self._add(species)

    def _known(self) -> list[Species]:
        return [species for species in self.by_key.values() if species.rules <= self._rules]

    def _add(self, species: Species) -> None:
        self.by_key[species.key] = species
        for name in (species.key, species.name, *species.names):
            self._by_name[_plain(name)] = species

    def tag(self, name: str) -> str:
        """What a model means by a name in its `species`. A new name becomes a new species."""
        if any(name in species.tags for species in self.by_key.values()):
            return name
        if known := self.find(name):
            return known.key
        if genus := self.bare_genus(name):
            return genus
        key = "-".join(words(name))
        self._add(Species(key, name))
        return key

    def find(self, text: str, region: str | None = None) -> Species | None:
        found = self._exactly(text, region)
        if self._rules < WHOLE_ESTATE:
            return found
        found = found or self._without_variety(text, region) or self._other_eucalypt(text)
        if found is None and (named := _without_stand_word(text)) != fold(text):
            return self.find(named, region)
        if found and found.borrows:
            return replace(found, lender=self.by_key[_BY_REGION[found.borrows][region or "brazil"]])
        return found

    def _exactly(self, text: str, region: str | None) -> Species | None:
        plain, latest_first = _plain(text), self._known()[::-1]
        if plain in self._by_name:
            return self._by_name[plain]
        if len(plain) == 2 and region != "brazil":
            return next((species for species in latest_first if plain in map(str.lower, species.codes)), None)
        if genus := self.bare_genus(text):
            return self.by_key.get(_BY_REGION[genus].get(region or "", ""))
        for species in latest_first:
            genus_words = _GENUS_WORDS.get(species.groups[0], ()) if species.groups else ()
            # A clone code after the name, as in "E. grandis GG100", changes nothing.
            rest = [word for word in plain.split() if word not in genus_words and word.isalpha()]
            if rest and all(word in species.epithets or word in species.names for word in rest):
                return species
        return None

    def _without_variety(self, text: str, region: str | None) -> Species | None:
        """The name before a variety or a provenance, unless the rest names another tree."""
        parts, marked = _plain(text).split(), len(_plain(_VARIETY.split(fold(text))[0]).split())
        for length in (length for length in range(len(parts) - 1, 0, -1) if length > 1 or length == marked):
            head, tail = " ".join(parts[:length]), parts[length:]
            if self.bare_genus(head) or not (found := self._exactly(head, region)):
                continue
            names = [*tail, *map(" ".join, pairwise(tail))]
            others = (self._exactly(name, "brazil") for name in names if len(name) > 2 and not self.bare_genus(name))
            genera = {self.bare_genus(word) for word in tail} - {None}
            if all(other in (None, found) for other in others) and genera <= found.tags:
                return found
            return None
        return None

    def _other_eucalypt(self, text: str) -> Species | None:
        """Any Latin name of the two genera that is no slip for a listed one."""
        genus, *rest = _plain(text).split() or [""]
        if genus not in ("eucalyptus", "corymbia") or not rest or not rest[0].isalpha() or len(rest[0]) < 5:
            return None
        listed = [epithet for species in self._known() if "eucalyptus" in species.tags for epithet in species.epithets]
        is_a_slip = rest[0] not in listed and difflib.get_close_matches(rest[0], [*listed, "urograndis"], 1, 0.8)
        others = (self._exactly(word, "brazil") for word in rest if len(word) > 2)
        if is_a_slip or any(other and "eucalyptus" not in other.tags for other in others):
            return None
        return self.by_key["corymbia" if genus == "corymbia" else "eucalyptus-other"]

    def names(self) -> list[str]:
        """One for each species, that `find` knows."""
        return sorted(species.name for species in self._known())

    def bare_genus(self, text: str) -> str | None:
        """The genus, where the name gives no more and only the region can settle it."""
        plain = _plain(_without_stand_word(text) if self._rules >= WHOLE_ESTATE else text)
        return next((genus for genus in _BY_REGION if len(plain) > 1 and plain in _GENUS_WORDS[genus]), None)

    def suggest(self, text: str) -> str | None:
        spellings = {name: name for genus in _BY_REGION for name in _GENUS_WORDS[genus][:2]}
        for species in self._known():
            spellings |= {_plain(name): name for name in (species.name, *species.names)}
            for epithet in species.epithets:
                full = f"{species.groups[0]} {epithet}"
                spellings |= dict.fromkeys((full, epithet, f"{full[0]} {epithet}"), full.capitalize())
        plain = _plain(text)
        # A slip seldom hits the first letter: Paineira is no misspelt azinheira, nor T. grandis a eucalypt.
        alike = [name for name in spellings if name[:1] == plain[:1] or (len(plain) > 4 and name[1:] == plain)]
        near = difflib.get_close_matches(plain, alike, 1, 0.78)
        return spellings[near[0]] if near else None


def _plain(text: str) -> str:
    """A first letter on its own is the genus, as in T. grandis, and never an author's initial."""
    return " ".join(word for place, word in enumerate(words(text)) if word not in _FILLER or _is_initial(word, place))


def _without_stand_word(text: str) -> str:
    return _STAND_OF.sub("", fold(text))


def _is_initial(word: str, place: int) -> bool:
    return place == 0 and len(word) == 1 and word.isalpha() and word != "x"
