"""The result fields, declared once for the output schema, the aliases in QGIS and the data dictionary."""

from dataclasses import dataclass

from .language import N_, tr


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    unit: str = ""

    @property
    def caption(self) -> str:
        return f"{tr(self.label)} ({tr(self.unit)})" if self.unit else tr(self.label)


ESTIMATE = (
    Field("c_area_ha", N_("Area used"), "ha"),
    Field("vol_m3ha", N_("Volume"), "m³/ha"),
    Field("agb_tha", N_("Biomass above ground"), "t/ha"),
    Field("bgb_tha", N_("Biomass below ground"), "t/ha"),
    Field("c_wood_tha", N_("Carbon in wood"), "t C/ha"),
    Field("c_bark_tha", N_("Carbon in bark"), "t C/ha"),
    Field("c_brch_tha", N_("Carbon in branches"), "t C/ha"),
    Field("c_leaf_tha", N_("Carbon in leaves"), "t C/ha"),
    Field("c_ag_tha", N_("Carbon above ground"), "t C/ha"),
    Field("c_bg_tha", N_("Carbon below ground"), "t C/ha"),
    Field("c_tha", N_("Carbon stock"), "t C/ha"),
    Field("c_t", N_("Carbon in the stand"), "t C"),
    Field("co2e_tha", N_("CO₂ equivalent"), "t CO₂eq/ha"),
    Field("co2e_t", N_("CO₂ equivalent in the stand"), "t CO₂eq"),
    Field("c_model", N_("Model")),
    Field("c_status", N_("Status")),
    Field("c_notes", N_("Notes")),
)

CHECK = (
    Field("stand", N_("Stand")),
    Field("row", N_("Row in the input")),
    Field("severity", N_("Severity")),
    Field("code", N_("Code")),
    Field("detail", N_("Detail")),
    Field("message", N_("Meaning")),
    Field("area_ha", N_("Area"), "ha"),
)
COMPARE = (Field("spread_pct", N_("Highest less lowest model"), "%"),)

GROUPS: dict[str, tuple[Field, ...]] = {"estimate": ESTIMATE, "check": CHECK, "compare": COMPARE}
# The fields that stand beside a user's own columns. Those of a table made afresh have names that a user may have too.
_OWN_TABLES = ("check",)
FIELDS = {field.name: field for name, group in GROUPS.items() if name not in _OWN_TABLES for field in group}

STATUSES = {"ok": N_("Estimated"), "warning": N_("Estimated, with a warning"), "failed": N_("Not estimated")}
POOLS = {"total": N_("above and below ground"), "above": N_("above ground"), "stem": N_("stem with bark")}


def caption(name: str) -> str:
    """A result field's label and unit; any other column keeps its name."""
    return FIELDS[name].caption if name in FIELDS else name
