"""From a name as the user typed it to a species."""

import difflib
import tomllib
from dataclasses import dataclass
from pathlib import Path

from ...ground.text import words

_GENUS_WORDS = {
    "eucalyptus": ("eucalyptus", "eucalipto", "eucaliptos", "eucalypt", "euc", "euca", "e"),
    "pinus": ("pinus", "pinheiro", "pinheiros", "pine", "pino", "pin", "p"),
    "quercus": ("quercus", "q"),
    "castanea": ("castanea", "c"),
    "mimosa": ("mimosa", "m"),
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

    @property
    def tags(self) -> set[str]:
        return {self.key, *self.groups}


class SpeciesList:
    def __init__(self) -> None:
        entries = tomllib.loads(Path(__file__).with_name("species.toml").read_text(encoding="utf-8"))
        self.by_key: dict[str, Species] = {}
        self._by_name: dict[str, Species] = {}
        for key, entry in entries.items():
            entry |= {name: tuple(value) for name, value in entry.items() if isinstance(value, list)}
            self._add(Species(key, **entry))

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
        plain = _plain(text)
        if plain in self._by_name:
            return self._by_name[plain]
        if len(plain) == 2 and region != "brazil":
            return next((species for species in self.by_key.values() if plain in map(str.lower, species.codes)), None)
        if genus := self.bare_genus(text):
            return self.by_key.get(_BY_REGION[genus].get(region or "", ""))
        for species in self.by_key.values():
            genus_words = _GENUS_WORDS.get(species.groups[0], ()) if species.groups else ()
            # A clone code after the name, as in "E. grandis GG100", changes nothing.
            rest = [word for word in plain.split() if word not in genus_words and word.isalpha()]
            if rest and all(word in species.epithets or word in species.names for word in rest):
                return species
        return None

    def bare_genus(self, text: str) -> str | None:
        """The genus, where the name gives no more and only the region can settle it."""
        plain = _plain(text)
        return next((genus for genus in _BY_REGION if len(plain) > 1 and plain in _GENUS_WORDS[genus]), None)

    def suggest(self, text: str) -> str | None:
        spellings = {name: name for genus in _BY_REGION for name in _GENUS_WORDS[genus][:2]}
        for species in self.by_key.values():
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


def _is_initial(word: str, place: int) -> bool:
    return place == 0 and len(word) == 1 and word.isalpha() and word != "x"
