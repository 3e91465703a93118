"""One stand worked step by step, so that an auditor can redo it by hand."""

import re
from collections.abc import Mapping
from typing import Any

from ..forestry.catalogue.model import Model
from ..ground.codes import parse_notes
from ..ground.fields import FIELDS
from ..ground.language import N_, tr
from ..ground.variables import FACTORS, FORMULA_VARIABLES, VARIABLES
from .document import Block, Table, Text
from .model_pages import unit_text

SOURCES = {"model": N_("the model"), "default": N_("assumed default"), "user": N_("given by the user")}
Step = list[Any]
# What an equation gives, in its model's unit.
_AMOUNTS = {
    "volume": N_("Volume"),
    "stem": N_("Stem with bark"),
    "bare_stem": N_("Stem without bark"),
    "wood": N_("Wood"),
    "bark": N_("Bark"),
    "branches": N_("Branches"),
    "leaves": N_("Leaves"),
    "roots": N_("Roots"),
    "above": N_("Above ground"),
    "total": N_("Above and below ground"),
    "whole": N_("Above and below ground"),
}
_WORDS = {
    **{name: VARIABLES[name].label for name in (*FORMULA_VARIABLES, *FACTORS, "area") if name in VARIABLES},
    **{name: field.label for name, field in FIELDS.items()},
    **_AMOUNTS,
    "stem_mass": N_("Biomass of the stems"),
    "agb": N_("Biomass above ground"),
    "bgb": N_("Biomass below ground"),
    "total_mass": N_("Biomass above and below ground"),
    "bcef": N_("Biomass conversion and expansion factor"),
    "growth": N_("Growth"),
    "fit": N_("Fit"),
}


def worked_example(worked: Mapping[str, Any], model: Model, pools: str) -> list[Block]:
    blocks: list[Block] = [Text(tr("{stand}, with {model}.", stand=worked["stand"], model=model.id))]
    if worked["notes"]:
        blocks.append(Text(tr("Notes: {notes}", notes=worked["notes"]), "note"))
    if worked.get("at_its_visit"):
        blocks.append(Text(tr("This is its stock at its visit, before it was carried to the date."), "note"))
    if worked["stems"]:
        text = tr(
            "The equations are shown for the mean tree; the amount per hectare is their sum over {count} stems.",
            count=worked["stems"],
        )
        blocks.append(Text(text, "note"))
    steps: list[Step] = []
    growth = worked.get("growth") or {}
    carried = growth.get("carried")
    steps += _growth(growth) if growth and not carried else []
    steps += _inputs(worked["inputs"], worked["notes"], of_trees=bool(worked["stems"]))
    steps += model_steps({**worked, "area": None} if carried else worked, model, pools)
    steps += [*_growth(growth), *_carried(carried, worked["area"])] if carried else []
    return [*blocks, steps_table(steps)]


def steps_table(steps: list[Step]) -> Table:
    header = [tr("Step"), tr("Calculation"), tr("Value"), tr("Unit")]
    return Table(header, [[_in_words(name), *rest] for name, *rest in steps], None, code_columns=(1,), is_steps=True)


def _in_words(name: str) -> str:
    """With the symbol that later steps call it by. A model's own intermediate term has only that."""
    symbol = name.removeprefix("start_")
    if symbol not in _WORDS:
        return name
    words = tr(_WORDS[symbol]).partition(",")[0]
    return f"{words} ({name})" if symbol == name else f"{words} {tr('at the start')} ({name})"


def model_steps(worked: Mapping[str, Any], model: Model, pools: str) -> list[Step]:
    """From the equations to the stand's carbon. They show their coefficients, so that they can be redone by hand."""
    coefficients = worked["coefficients"]

    def filled(formula: str) -> str:
        return re.sub(
            r"\w+", lambda name: _written(coefficients[name[0]]) if name[0] in coefficients else name[0], formula
        )

    factors = {name: entry | {"formula": filled(entry["formula"])} for name, entry in worked["factors"].items()}
    steps = [[name, filled(text), value, _unit(name, model)] for name, text, value in worked["equations"]]
    return [*steps, *_chain({**worked, "factors": factors}, model, pools)]


def _written(coefficient: float) -> str:
    return f"({coefficient:.10g})" if coefficient < 0 else f"{coefficient:.10g}"


def _growth(growth: Mapping[str, Any]) -> list[Step]:
    return [*_inputs(growth["inputs"]), *([name, text, value, ""] for name, text, value in growth["equations"])]


def _carried(carried: Mapping[str, Any], area: float | None) -> list[Step]:
    """The stock of the measurement, times the curve's rise."""
    enters = carried["enters"]
    steps: list[Step] = [[f"start_{enters}", f"{enters} (age = start_age)", carried["before"], ""]]
    for name, unit in (("c", "t C"), ("co2e", "t CO₂eq")):
        steps.append([f"{name}_tha", f"{name}_tha × {enters} / start_{enters}", carried[f"{name}_tha"], f"{unit}/ha"])
        steps += [[f"{name}_t", f"{name}_tha × {area:g} ha", carried[f"{name}_tha"] * area, unit]] if area else []
    return steps


def _unit(name: str, model: Model) -> str:
    return unit_text(model) if name in _AMOUNTS else ""


def _inputs(values: Mapping[str, float], notes: str | None = None, of_trees: bool = False) -> list[Step]:
    """Where the cells are not at hand, the stand's notes tell which inputs were not read."""
    units = {name: tr(variable.unit) for name, variable in VARIABLES.items()} | {"agb": "t/ha"}
    found = parse_notes(notes)
    hows = {
        detail.partition(":")[0]: tr("derived from {names}", names=detail.partition(": ")[2])
        for code, detail in found
        if code == "derived"
    }
    for code, name in (
        ("volume_equation", "volume"),
        ("form_factor", "volume"),
        ("n_from_spacing", "n"),
        ("density_assumed", "density"),
    ):
        hows |= {name: f"{tr('assumed') if name != 'volume' else tr('derived')}: {code}"} if code in dict(found) else {}
    usual = tr("from the plot's trees") if of_trees else tr("read")
    hows["dap"] = f"dg, {hows.get('dg', usual)}"
    return [[name, hows.get(name, usual), value, units[name.removeprefix("start_")]] for name, value in values.items()]


def _chain(worked: Mapping[str, Any], model: Model, pools: str) -> list[Step]:
    factors, results, enters, unit = worked["factors"], worked["results"], model.enters, model.unit

    def factor(name: str) -> Step:
        entry = factors[name]
        how = f"{entry['formula']}  ({tr(SOURCES[entry['source']])})".strip()
        return [name, how, entry["value"], VARIABLES[name].unit if name in VARIABLES else "t/m³"]

    per_hectare = (f"Σ {enters} × n" if worked["stems"] else f"{enters} × n") if unit.per_tree else enters
    per_hectare += " / 1000" if unit.scale != 1 else ""
    steps: list[Step] = []
    if enters == "volume":
        steps += [["volume", per_hectare, results["vol_m3ha"], "m³/ha"]] if unit.per_tree else []
    else:
        per_hectare += f" / {worked['own_fraction']:g}" if unit.carbon else ""
        steps.append(
            [
                {"above": "agb"}.get(enters, f"{enters}_mass"),
                per_hectare,
                worked["amounts"][enters] / worked["own_fraction"],
                "t/ha",
            ]
        )
    if "bcef" in factors:
        steps += [factor("bcef"), ["agb", "volume × bcef", results["agb_tha"], "t/ha"]]
    elif enters in ("volume", "stem"):
        steps += (
            [factor("density"), ["stem_mass", "volume × density", results["stem"], "t/ha"]]
            if enters == "volume"
            else []
        )
        steps += [factor("bef"), ["agb", "stem_mass × bef", results["agb_tha"], "t/ha"]]
    steps.append(factor("root_ratio"))
    steps += [["agb", "total_mass / (1 + root_ratio)", results["agb_tha"], "t/ha"]] if enters == "total" else []
    steps.append(["bgb", "agb × root_ratio", results["bgb_tha"], "t/ha"])
    if pools == "stem" and enters in ("above", "total"):
        how = "agb / bef" if "bef" in factors else per_hectare.replace(enters, "stem")
        steps += [*([factor("bef")] if "bef" in factors else []), ["stem_mass", how, results["stem"], "t/ha"]]
    mass = {"total": "(agb + bgb)", "above": "agb", "stem": "stem_mass"}[pools]
    steps += [factor("carbon_fraction"), ["c_tha", f"{mass} × carbon_fraction", results["c_tha"], "t C/ha"]]
    steps += [factor("co2_factor"), ["co2e_tha", "c_tha × co2_factor", results["co2e_tha"], "t CO₂eq/ha"]]
    if area := worked["area"]:
        steps += [["area", "c_area_ha", area, "ha"], ["c_t", "c_tha × area", results["c_tha"] * area, "t C"]]
        steps.append(["co2e_t", "co2e_tha × area", results["co2e_tha"] * area, "t CO₂eq"])
    return steps
