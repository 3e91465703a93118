"""The catalogue: the built-in models and the user's, and which of them serve a species."""

import difflib
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from ...files.encoding import read_text
from ...ground.errors import InputError, ModelError, not_found
from ...ground.language import tr
from ...ground.limits import MODEL_FILE_BYTES, refuse_over
from ...ground.option_names import option_name
from .model import Model
from .rules import EARLIER_MODELS, RULES, VOLUME_FIRST, WHOLE_ESTATE
from .schema import FIRST_FORMAT, UNITS
from .species import Species, SpeciesList

FORMULA_ID = "formula"
_ARITHMETIC = ("coefficients", "equations", "factors", "growth", "variants")
_KNOWLEDGE = ("assumptions", "checks")


@cache
def _built_in() -> list[dict[str, Any]]:
    files = sorted(Path(__file__).with_name("models").glob("*.toml"), key=lambda path: path.stem)
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in files]


class Catalogue:
    def __init__(self, paths: Iterable[str | Path] = ()) -> None:
        """`paths` are the user's model files, or folders of them."""
        self.species = SpeciesList()
        self.models: dict[str, Model] = {}
        # The user's models that are tried unasked, in order. In a folder, one for no species waits to be chosen.
        self.preferred: list[str] = []
        self.rules = RULES
        for data in _built_in():
            self.models[data["id"]] = Model(data, data["id"], self.species.tag, built_in=True)
        for path in map(Path, paths):
            if path.is_dir():
                for file in sorted(path.glob("*.toml")):
                    self.add(_read(file), file.name)
            else:
                self.load(path)

    def keep_to(self, rules: int) -> None:
        """Chooses as an earlier release did."""
        self.rules = rules
        self.species.keep_to(rules)

    def load(self, path: Path) -> Model:
        model = self.add(_read(path), path.name)
        self._prefer(model)
        return model

    def add(self, data: dict[str, Any], origin: str) -> Model:
        model = Model(data, origin, self.species.tag)
        if model.id in self.models and self.models[model.id].built_in and model.id not in EARLIER_MODELS:
            del self.models[model.id]
        earlier = self.models.setdefault(model.id, model)
        if earlier.data != data:
            message = tr(
                "{file}: the id {id} is taken by {other}. Give the model another id.",
                file=origin,
                id=model.id,
                other=tr("a built-in model") if earlier.built_in else earlier.origin,
            )
            raise ModelError(message)
        if earlier.species:
            self._prefer(earlier)
        return earlier

    def _prefer(self, model: Model) -> None:
        if not model.built_in and model.id not in self.preferred:
            self.preferred.append(model.id)

    def restore(self, data: dict[str, Any], built_in: bool) -> None:
        """Use a model as a run record holds it, even if the catalogue's has changed since.

        What is known of the same equations is told in today's words, so that a withdrawn claim is never repeated.
        """
        current = self.models.get(data["id"])
        if built_in and current and all(data.get(part) == current.data.get(part) for part in _ARITHMETIC):
            data = data | {part: current.data[part] for part in _KNOWLEDGE if part in current.data}
        self.models[data["id"]] = Model(data, data["id"], self.species.tag, built_in)

    def add_formula(self, formula: str, unit: str | None, covers: str | None) -> Model:
        if not unit:
            raise InputError(tr("A formula needs its unit. Give --formula-unit: {units}.", units=list(UNITS)))
        enters = "volume" if unit.startswith("m3") else covers or "above"
        data = {"format": FIRST_FORMAT, "id": FORMULA_ID, "enters": enters, "unit": unit}
        self.models.pop(FORMULA_ID, None)
        return self.add({**data, "equations": {enters: formula}}, option_name("formula"))

    def get(self, model_id: str) -> Model:
        if model_id not in self.models:
            near = difflib.get_close_matches(model_id, list(self.models), 3) or list(self.models)
            raise InputError(tr("There is no model '{id}'. Try: {ids}.", id=model_id, ids=near))
        return self.models[model_id]

    def resolve(self, name: str, *kinds: str) -> Model:
        """The model that an option names, by its id or its file."""
        model = self.load(Path(name)) if name.lower().endswith(".toml") else self.get(name)
        if not model.roles & set(kinds):
            ids = [other.id for other in self.of_kind(kinds[0])]
            raise InputError(
                tr("{id} is another kind of model. Try: {ids}.", id=model.id, ids=ids or option_name("models"))
            )
        return model

    def of_kind(self, kind: str) -> list[Model]:
        return [model for model in self.models.values() if kind in model.roles]

    def automatic(self, species: Species | None, kind: str = "stock") -> list[Model]:
        """The models to try for a species, in order: the user's own, the built-in ones by rank, then its lender's."""
        own = [self.models[id] for id in self.preferred if kind in self.models[id].roles]
        ranked = [
            (rank, model.id)
            for model in self.of_kind(kind)
            for tag, rank in model.data.get("automatic", {}).items()
            if model.built_in and species and tag in species.tags and self._is_automatic(model)
        ]
        borrowed = self.automatic(species.lender, kind) if species and species.lender else []
        models = [model for model in own if model.covers(species)] + [self.models[id] for _, id in sorted(ranked)]
        return list(dict.fromkeys([*models, *borrowed]))

    def _is_automatic(self, model: Model) -> bool:
        if model.id == "chave2014":
            return self.rules >= VOLUME_FIRST
        return self.rules >= WHOLE_ESTATE or model.id in EARLIER_MODELS

    def only_species(self, model: Model) -> Species | None:
        """The species that choosing this model implies, if it serves just one."""
        return self.species.by_key.get(next(iter(model.species))) if len(model.species) == 1 else None


def _read(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise not_found(path)
    refuse_over(MODEL_FILE_BYTES, path.stat().st_size, tr("Bytes in {file}", file=path.name), tr("Check the path."))
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ModelError(tr("{file} is not valid TOML: {error}. Correct it.", file=path.name, error=error)) from None
