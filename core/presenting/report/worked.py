"""One stand worked step by step, so that an auditor can redo it by hand."""

from collections.abc import Mapping
from typing import Any

from ...forestry.catalogue.model import Model
from ...ground.language import N_, tr
from ...ground.variables import VARIABLES
from ..document import Block, Table, Text
from ..model_pages import unit_text

SOURCES = {"model": N_("the model"), "default": N_("assumed default"), "user": N_("given by the user")}
Step = list[Any]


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
    steps += _inputs(worked["inputs"])
    steps += [[name, text, value, _unit(name, model)] for name, text, value in worked["equations"]]
    steps += _chain({**worked, "area": None} if carried else worked, model, pools)
    steps += [*_growth(growth), *_carried(carried, worked["area"])] if carried else []
    return [*blocks, Table([tr("Step"), tr("Calculation"), tr("Value"), tr("Unit")], steps, None, code_columns=(0, 1))]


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
    amounts = ("volume", "stem", "above", "total", "roots", "whole", "wood", "bark", "branches", "leaves")
    return unit_text(model) if name in amounts else ""


def _inputs(values: Mapping[str, float]) -> list[Step]:
    units = {name: tr(variable.unit) for name, variable in VARIABLES.items()} | {"agb": "t/ha"}
    return [[name, tr("input"), value, units[name.removeprefix("start_")]] for name, value in values.items()]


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
        steps += [["area", tr("input"), area, "ha"], ["c_t", "c_tha × area", results["c_tha"] * area, "t C"]]
        steps.append(["co2e_t", "co2e_tha × area", results["co2e_tha"] * area, "t CO₂eq"])
    return steps
