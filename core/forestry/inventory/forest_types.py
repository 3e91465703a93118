"""Each stand's species, region and, if the user fixed one, model."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...commands.job import Job
from ...ground.errors import InputError
from ...ground.language import tr
from ...ground.notes import Notes
from ...ground.option_names import option_name
from ...ground.variables import REGIONS
from ...tables.keys import key_of
from ..catalogue.library import Catalogue
from ..catalogue.species import Species
from .inventory import ForestType
from .readings import Readings

_MOST_SUGGESTIONS = 200


class _Verdict(NamedTuple):
    kind: ForestType
    code: str = ""
    detail: str = ""


def identify_species(
    job: Job, catalogue: Catalogue, readings: Readings, located: np.ndarray, notes: Notes
) -> tuple[list[ForestType], np.ndarray]:
    """`located` is the region where each stand lies, as an index into REGIONS or -1."""
    region = np.full(readings.size, REGIONS.index(job["region"])) if job["region"] else located
    (species, names), (clone, clones) = (pd.factorize(readings[name]) for name in ("species", "clone"))
    combined = ((species + 1) * (len(clones) + 1) + clone + 1) * (len(REGIONS) + 1) + region + 1
    _, firsts, which = np.unique(combined, return_index=True, return_inverse=True)
    judge = _Judge(job, catalogue)
    verdicts = [
        judge(
            names[species[row]] if species[row] >= 0 else None,
            clones[clone[row]] if clone[row] >= 0 else None,
            REGIONS[region[row]] if region[row] >= 0 else None,
        )
        for row in firsts
    ]
    for code in {verdict.code for verdict in verdicts} - {""}:
        rows = np.flatnonzero(np.array([verdict.code == code for verdict in verdicts])[which])
        detail = np.array([verdict.detail for verdict in verdicts], dtype=object)[which[rows]]
        if code in ("species_assumed", "other_species"):
            notes.add(code, rows, detail)
        else:
            readings.flag("species", code, rows, detail)
    kinds = {kind: index for index, kind in enumerate(dict.fromkeys(verdict.kind for verdict in verdicts))}
    return list(kinds), np.array([kinds[verdict.kind] for verdict in verdicts], dtype=int)[which]


def check_species_options(job: Job, catalogue: Catalogue) -> None:
    names = {
        target: tr("Species table") for target in (job["species_map"] or {}).values() if target not in catalogue.models
    }
    names |= (
        {job["species"]: option_name("species")} if job["species"] and not (job["model"] or job["growth_model"]) else {}
    )
    for name, origin in names.items():
        if not catalogue.species.find(name) and not catalogue.species.bare_genus(name):
            near = catalogue.species.suggest(name)
            advice = tr("Did you mean '{name}'?", name=near) if near else tr("Correct it, or choose a model.")
            raise InputError(
                tr("{origin}: the species '{name}' is not known.", origin=origin, name=name) + f" {advice}"
            )


class _Judge:
    def __init__(self, job: Job, catalogue: Catalogue) -> None:
        self.job, self.catalogue, self.list = job, catalogue, catalogue.species
        self.mapped = {key_of(code): target for code, target in (job["species_map"] or {}).items()}
        self.suggestions: dict[str, str | None] = {}
        check_species_options(job, catalogue)

    def __call__(self, name: str | None, clone: str | None, region: str | None) -> _Verdict:
        model = self.job["model"]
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
        if species is None and self.job["species"] and self._agrees(text, self.list.find(self.job["species"], region)):
            text = self.job["species"]
            species = self.list.find(text, region)
        if species and stranger:
            return _Verdict(ForestType(species, region, model), "other_species", name or "")
        if species:
            by_region = text is not None and self.list.bare_genus(text) and self.list.find(text) is None
            return _Verdict(ForestType(species, region, model), "species_assumed" if by_region else "", species.key)
        chosen = (self.catalogue.get(name) for name in (model, self.job["growth_model"]) if name)
        implied = next(filter(None, map(self.catalogue.only_species, chosen)), None)
        if implied and self._agrees(text, implied):
            code, detail = ("other_species", name or "") if stranger else ("species_assumed", implied.key)
            return _Verdict(ForestType(implied, region, model), code, detail)
        kind = ForestType(None, region, model)
        if implied:
            return _Verdict(kind, "other_species", implied.key)
        if not text:
            return _Verdict(kind, "no_species")
        if self.list.bare_genus(text):
            return _Verdict(kind, "no_region", text)
        near = self._suggest(text)
        return _Verdict(kind, "unknown_species", f"{text[:40]} -> {near}" if near else text)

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
