"""What a list shows for each choice. The choice itself is what models and scripts keep."""

from collections.abc import Mapping

from ...ground.fields import CLIMATES
from ...ground.language import N_, tr
from ...ground.variables import BIOMES

_SHARED = {
    "auto": N_("Automatic"),
    "none": N_("None"),
    "total": N_("Above and below ground"),
    "above": N_("Above ground"),
    "stem": N_("Stem with bark"),
}
_BY_OPTION: dict[str, Mapping[str, str]] = {
    "age_unit": {"years": N_("Years"), "months": N_("Months")},
    "decimal": {"point": N_("Point: 1,250.5"), "comma": N_("Comma: 1.250,5")},
    "rows": {"trees": N_("A tree"), "classes": N_("A diameter class"), "plots": N_("A plot"), "stands": N_("A stand")},
    "per": {"tree": N_("Per tree"), "plot": N_("Per plot"), "hectare": N_("Per hectare"), "stand": N_("Per stand")},
    "units": {"m2": "m²", "tm3": "t/m³", "kgm3": "kg/m³"},
    "region": {"brazil": N_("Brazil"), "portugal": "Portugal"},
    "zone": {
        "tropical-rainforest": N_("Tropical rainforest"),
        "tropical-moist": N_("Tropical moist"),
        "tropical-dry": N_("Tropical dry"),
        "subtropical-humid": N_("Subtropical humid"),
        "subtropical-dry": N_("Subtropical dry, or Mediterranean"),
        "temperate": N_("Temperate"),
    },
    "biome": dict(zip(BIOMES, ("Amazônia", "Caatinga", "Cerrado", "Mata Atlântica", "Pampa", "Pantanal"), strict=True)),
    "dead_matter": CLIMATES,
    "csv_style": {"standard": N_("Commas and decimal points"), "excel-pt": N_("Excel in Portuguese")},
    "language": {"en": "English", "pt": "Português"},
    "start": {"measured": N_("The stand's own estimate"), "model": N_("The growth model's figure")},
    "gwp": {"verra": N_("Verra's: 28 and 265"), "cdm": N_("CDM AR-TOOL08's: 21 and 310")},
    "match": {"id": N_("Their id"), "overlay": N_("Overlay of the maps")},
    "sampling": {"ar-tool14": N_("CDM AR-TOOL14, at 90 %"), "forester": N_("Forest inventory, at 95 %")},
    "kind": {
        "clutter": N_("Clutter's growth and yield"),
        "site": N_("Site curve"),
        "tree": N_("Tree equation"),
        "factor": N_("Expansion factor or root ratio"),
        "curve": N_("Growth curve"),
    },
    "unit": {"bef": N_("Biomass expansion factor, BEF"), "root_ratio": N_("Root ratio, R")},
    "theme": {
        "c_tha": "t C/ha",
        "co2e_tha": "t CO₂eq/ha",
        "c_t": N_("t C in each stand"),
        "change": N_("Carbon change"),
        "status": N_("Status of the estimate"),
    },
}


def choice_name(option: str, choice: str) -> str:
    if name := _BY_OPTION.get(option, {}).get(choice) or _SHARED.get(choice):
        return tr(name)
    return choice.replace("/tree", f"/{tr('tree')}").replace("m3", "m³")
