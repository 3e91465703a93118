"""Each stand's species, region and, if the user fixed one, model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.option_names import option_name
from ...ground.text import squash
from ...ground.variables import REGIONS
from ...tables.keys import key_of
from ..catalogue.library import Catalogue
from ..catalogue.rules import WHOLE_ESTATE
from ..catalogue.species import MIXED_NATIVE, Species
from ..catalogue.vegetation import biome_of, code_of, species_of_vegetation, usual_species
from .inventory import ForestType, Inventory
from .readings import Readings
from .use_words import use_of

_MOST_SUGGESTIONS = 200
_DECIDING = ("species", "clone", "use", "vegetation", "biome")


class _Verdict(NamedTuple):
    forest_type: ForestType
    code: str = ""
    detail: str = ""


@dataclass(frozen=True)
class SpeciesChoices:
    """What the user said of species and models for the whole run."""

    species: str | None = None
    region: str | None = None
    model: str | None = None
    growth_model: str | None = None
    # From a clone's code or a name to a species or a model.
    codes: Mapping[str, str] = field(default_factory=dict)
    biome: str | None = None


def identify_species(
    readings: Readings, located: np.ndarray, catalogue: Catalogue, choices: SpeciesChoices
) -> Inventory:
    """`located` is the region where each stand lies, as an index into REGIONS or -1."""
    refuse_unknown_species(choices, catalogue)
    region = np.full(readings.size, REGIONS.index(choices.region)) if choices.region else located
    # Each combination is judged once.
    combined, named = region + 1, [name for name in _DECIDING if name in readings.values]
    for name in named:
        combined = pd.factorize(combined * (readings.size + 1) + pd.factorize(readings[name])[0] + 1)[0]
    _, firsts, which = np.unique(combined, return_index=True, return_inverse=True)
    matcher = _SpeciesMatcher(catalogue, choices)
    verdicts = [
        matcher.match({name: readings[name][row] for name in named}, REGIONS[region[row]] if region[row] >= 0 else None)
        for row in firsts
    ]
    readings, notes = readings.copy(), Notes(readings.size)
    details = np.array([verdict.detail for verdict in verdicts], dtype=object)
    for code in sorted({verdict.code for verdict in verdicts} - {""}):
        rows = np.flatnonzero(np.array([verdict.code == code for verdict in verdicts])[which])
        if code in ("species_assumed", "other_species", "name_guessed"):
            notes.add(code, rows, details[which[rows]])
        else:
            readings.flag("species", code, rows, details[which[rows]])
    forest_types = list(dict.fromkeys(verdict.forest_type for verdict in verdicts))
    places = {forest_type: place for place, forest_type in enumerate(forest_types)}
    type_of_row = np.array([places[verdict.forest_type] for verdict in verdicts], dtype=int)[which]
    return Inventory(readings, forest_types, type_of_row, notes)


def refuse_unknown_species(choices: SpeciesChoices, catalogue: Catalogue) -> None:
    origins = {target: tr("Species table") for target in choices.codes.values() if target not in catalogue.models}
    if choices.species and not (choices.model or choices.growth_model):
        origins[choices.species] = option_name("species")
    for name, origin in origins.items():
        if not catalogue.species.find(name) and not catalogue.species.bare_genus(name):
            near = catalogue.species.suggest(name)
            advice = tr("Did you mean '{name}'?", name=near) if near else tr("Correct it, or choose a model.")
            problem = tr("{origin}: the species '{name}' is not known.", origin=origin, name=name)
            raise InputError(f"{problem} {advice}")


class _SpeciesMatcher:
    def __init__(self, catalogue: Catalogue, choices: SpeciesChoices) -> None:
        self.choices, self.catalogue, self.list = choices, catalogue, catalogue.species
        self.mapped = {key_of(code): target for code, target in choices.codes.items()}
        self.suggestions: dict[str, str | None] = {}

    def match(self, cells: Mapping[str, str | None], region: str | None) -> _Verdict:
        name, clone, use = cells.get("species"), cells.get("clone"), cells.get("use")
        if self.catalogue.rules < WHOLE_ESTATE:
            return self._by_name(name, clone, region)
        # Some maps have one column for both, such as Eucalipto, APP, Estrada.
        name = name or (use if use and not clone and self._is_a_tree(use, region) else None)
        verdict, biome = self._by_name(name, clone, region), biome_of(cells.get("biome") or "") or self.choices.biome
        species = verdict.forest_type.species
        if not any(text and (self._is_a_tree(text, region) or key_of(text) in self.mapped) for text in (name, clone)):
            # The run's species is not for a reserve, but it may say what kind of reserve.
            run = self.choices.species if species and species.is_vegetation and not self.list.find(name or "") else None
            if key := self._native(cells.get("vegetation"), [name, use, run], biome):
                species = self.list.by_key[key]
                verdict = _Verdict(verdict.forest_type._replace(species=species))
        if species and species.key == MIXED_NATIVE and (usual := usual_species(biome)):
            species = replace(species, lender=self.list.by_key[usual])
        return verdict._replace(forest_type=verdict.forest_type._replace(species=species))

    def _is_a_tree(self, text: str, region: str | None) -> bool:
        species = self.list.find(text, region)
        return not species.is_vegetation if species else bool(self.list.bare_genus(text))

    def _native(self, vegetation: str | None, others: list[str | None], biome: str | None) -> str | None:
        """The key of the first type that a cell names; that of any native trees, if one says no more than that."""
        texts = [text for text in others if text and use_of(text) == "native"]
        if vegetation and (code_of(vegetation) or use_of(vegetation) == "native" or squash(vegetation) == "floresta"):
            texts.insert(0, vegetation)
        listed = (self.list.find(text) for text in texts)
        keys = [
            each.key if each and each.is_vegetation else species_of_vegetation(text, biome)
            for each, text in zip(listed, texts, strict=True)
        ]
        return next((key for key in keys if key != MIXED_NATIVE), keys[0] if keys else None)

    def _by_name(self, name: str | None, clone: str | None, region: str | None) -> _Verdict:
        model = self.choices.model
        target = next(
            (self.mapped[key_of(text)] for text in (clone, name) if text and key_of(text) in self.mapped), None
        )
        if target in self.catalogue.models:
            model = model or target
        elif target:
            name = target
        # A clone column often holds the species, or a hybrid's name.
        text = name or clone
        species = self.list.find(text, region) if text else None
        # A plain word that resembles nothing known may be another tree altogether; a code with digits is a clone.
        stranger = bool(species is None and name and not any(c.isdigit() for c in name) and not self._resembles(name))
        if (
            species is None
            and self.choices.species
            and self._agrees(text, self.list.find(self.choices.species, region))
        ):
            text = self.choices.species
            species = self.list.find(text, region)
        # Any tree at all may be one of the "native" or "other broadleaves".
        if species and stranger and not species.is_vegetation:
            return _Verdict(ForestType(species, region, model), "other_species", name or "")
        if species and text and species.is_a_guess_for(text):
            return _Verdict(ForestType(species, region, model), "name_guessed", species.name)
        if species:
            by_region = text is not None and self.list.bare_genus(text) and self.list.find(text) is None
            return _Verdict(ForestType(species, region, model), "species_assumed" if by_region else "", species.key)
        chosen = (self.catalogue.get(name) for name in (model, self.choices.growth_model) if name)
        implied = next(filter(None, map(self.catalogue.only_species, chosen)), None)
        if implied and self._agrees(text, implied):
            code, detail = ("other_species", name or "") if stranger else ("species_assumed", implied.key)
            return _Verdict(ForestType(implied, region, model), code, detail)
        forest_type = ForestType(None, region, model)
        if implied:
            return _Verdict(forest_type, "other_species", implied.key)
        if not text:
            return _Verdict(forest_type, "no_species")
        if self.list.bare_genus(text):
            return _Verdict(forest_type, "no_region", text)
        near = self._suggest(text)
        return _Verdict(forest_type, "unknown_species", f"{text[:40]} -> {near}" if near else text)

    def _suggest(self, text: str) -> str | None:
        if text not in self.suggestions and len(self.suggestions) < _MOST_SUGGESTIONS:
            self.suggestions[text] = self.list.suggest(text)
        return self.suggestions.get(text)

    def _resembles(self, text: str) -> bool:
        return bool(self.list.bare_genus(text) or self._suggest(text))

    def _agrees(self, text: str | None, species: Species | None) -> bool:
        """A stand called "Pinus", or a misspelling of it, does not take the run's eucalyptus."""
        if not text or species is None:
            return True
        name = text if self.list.bare_genus(text) else self._suggest(text)
        if name is None:
            return True
        near = self.list.find(name)
        genus = self.list.bare_genus(name) or (near.groups[0] if near and near.groups else None)
        return genus is None or genus in species.tags
