"""A model in words: the `models` command, the model reference and a report's methods."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..forestry.catalogue.library import Catalogue
from ..forestry.catalogue.model import Model
from ..forestry.catalogue.schema import ENTRY_POINTS
from ..ground.codes import meaning
from ..ground.language import N_, tr
from ..ground.variables import VARIABLES
from .document import Block, Bullets, Heading, Table

_KINDS = {
    "curve": N_("growth curve"),
    "stock": N_("stock"),
    "volume": N_("tree volume"),
    "growth": N_("growth"),
    "site": N_("site curve"),
}


def overview(catalogue: Catalogue) -> Table:
    rows = [[model.id, tr(_KINDS[model.kind]), model.name] for model in catalogue.models.values()]
    return Table([tr("Model"), tr("Kind"), tr("Name")], rows, code_columns=(0,))


def reference(catalogue: Catalogue) -> list[Block]:
    return [
        overview(catalogue),
        *(block for model in catalogue.models.values() for block in describe(model, catalogue)),
    ]


def describe(
    model: Model, catalogue: Catalogue, level: int = 2, used_for: Sequence[dict[str, Any]] | None = None
) -> list[Block]:
    """`used_for` limits the variants to those that a run used."""
    data = model.data
    facts = [tr("Source: {citation}", citation=model.text(data.get("citation", "")) or tr("supplied by the user."))]
    facts.append(tr("Species: {names}.", names=_names(data.get("species", []), catalogue) or tr("any")))
    if model.kind != "site":
        facts.append(
            tr("Enters the chain as: {point}, in {unit}.", point=tr(ENTRY_POINTS[model.enters]), unit=unit_text(model))
        )
    blocks: list[Block] = [Heading(f"{model.id}: {model.name}" if "name" in data else model.id, level)]
    blocks.append(Bullets([*facts, *map(model.text, data.get("assumptions", []))]))
    rows = _rows(data)
    for variant in data.get("variants", []):
        if used_for is None or any(_fits(variant, use, catalogue) for use in used_for):
            where = "; ".join(
                filter(None, (", ".join(variant.get("zones", [])), _names(variant.get("species", []), catalogue)))
            )
            rows += [[f"{label} ({where})", text] for label, text in _rows(variant)]
    if rows:
        blocks.append(Table([tr("Part"), tr("Definition")], rows, code_columns=(1,)))
    if corrections := data.get("corrections"):
        cells = [[model.text(each[key]) for key in ("printed", "used", "evidence")] for each in corrections]
        blocks += [
            Heading(tr("Corrections to the printed source"), level + 1),
            Table([tr("Printed"), tr("Used"), tr("Evidence")], cells),
        ]
    return blocks


def bias_warnings(models: Iterable[Model]) -> list[str]:
    biased = dict.fromkeys(model.id for model in models if model.has_known_bias)
    return [f"{model_id}: {meaning('known_bias')}" for model_id in biased]


def recorded_bias_warnings(record: Mapping[str, Any]) -> list[str]:
    """For a stored result, whose run may have been made before the bias was known."""
    catalogue = Catalogue()
    used = [entry["data"]["id"] for entry in record.get("models", []) if entry["built_in"]]
    return bias_warnings(catalogue.models[model_id] for model_id in used if model_id in catalogue.models)


def unit_text(model: Model) -> str:
    return model.unit.name.replace("tree", tr("tree")).replace("m3", "m³")


def _fits(variant: dict[str, Any], use: dict[str, Any], catalogue: Catalogue) -> bool:
    species = catalogue.species.by_key.get(use["species"])
    tags = {catalogue.species.tag(name) for name in variant.get("species", [])}
    return (not tags or species is None or bool(tags & species.tags)) and use["zone"] in variant.get(
        "zones", [use["zone"]]
    )


def _names(tags: list[str], catalogue: Catalogue) -> str:
    known = catalogue.species.by_key
    return ", ".join(known[tag].name if tag in known else tag for tag in tags)


def _rows(part: dict[str, Any]) -> list[list[str]]:
    def listed(table: dict[str, Any]) -> str:
        return "; ".join(f"{name} = {value}" for name, value in table.items())

    rows = [[tr("Equation"), f"{name} = {text}"] for name, text in part.get("equations", {}).items()]
    rows += [[tr("Growth"), f"{name} = {text}"] for name, text in part.get("growth", {}).items()]
    rows += [[tr("Yield table"), listed(part["table"])]] if "table" in part else []
    rows += [[tr("Site curve"), listed(part["site"])]] if "site" in part else []
    rows += [[tr("Factor"), f"{name} = {text}"] for name, text in part.get("factors", {}).items()]
    ranges = (
        f"{name} {low:g} – {high:g} {_unit(name)}".strip() for name, (low, high) in part.get("ranges", {}).items()
    )
    checks = (f"{check['when']} → {check['code']}" for check in part.get("checks", []) if check["when"] != "1")
    others = {
        tr("Coefficients"): listed(part.get("coefficients", {})),
        tr("Range"): "; ".join(ranges),
        tr("Checks"): "; ".join(checks),
        tr("Fit"): listed(part.get("fit", {})),
        tr("Relative error"): listed(part.get("errors", {})),
    }
    return rows + [[label, text] for label, text in others.items() if text]


def _unit(name: str) -> str:
    return tr(VARIABLES[name].unit) if name in VARIABLES else ""
