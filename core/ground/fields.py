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
    Field("c_basis", N_("Basis")),
    Field("c_date", N_("Date of the figure")),
    Field("c_land", N_("Kind of land")),
)
DATED = (
    Field("age_proj", N_("Projected age"), N_("years")),
    Field("c0_tha", N_("Carbon stock at the start"), "t C/ha"),
    Field("c0_date", N_("Date of the visit used")),
)
DEAD_MATTER = (
    Field("c_dead_tha", N_("Carbon in dead wood"), "t C/ha"),
    Field("c_litt_tha", N_("Carbon in litter"), "t C/ha"),
    Field("c_dead_t", N_("Dead wood in the stand"), "t C"),
    Field("c_litt_t", N_("Litter in the stand"), "t C"),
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

PROJECT = (
    Field("age_proj", N_("Projected age"), N_("years")),
    Field("date_proj", N_("Projected date")),
    Field("years_proj", N_("Years projected"), N_("years")),
    Field("ba_m2ha", N_("Basal area"), "m²/ha"),
    Field("hdom_m", N_("Dominant height"), "m"),
    Field("site_m", N_("Site index used"), "m"),
    Field("g_model", N_("Growth model")),
    Field("c0_tha", N_("Carbon stock at the start"), "t C/ha"),
    Field("dc_tha", N_("Carbon change"), "t C/ha"),
    Field("dc_t", N_("Carbon change in the stand"), "t C"),
    Field("dco2e_tha", N_("CO₂ change"), "t CO₂eq/ha"),
    Field("dco2e_t", N_("CO₂ change in the stand"), "t CO₂eq"),
    Field("age_cross", N_("Age where mean and current increment cross"), N_("years")),
    Field("lta_tha", N_("Long-term average stock"), "t C/ha"),
    Field("lta_t", N_("Long-term average in the stand"), "t C"),
)
SERIES = (
    Field("stand", N_("Stand")),
    Field("year", N_("Year")),
    Field("date_from", N_("Start of the year")),
    Field("date_to", N_("End of the year")),
    Field("mai_tha", N_("Mean annual increment"), N_("t C/ha a year")),
    Field("cai_tha", N_("Current annual increment"), N_("t C/ha a year")),
    Field("mai_m3ha", N_("Mean annual increment"), N_("m³/ha a year")),
    Field("cai_m3ha", N_("Current annual increment"), N_("m³/ha a year")),
)
CHANGE = (
    Field("stand", N_("Stand")),
    Field("farm", N_("Farm")),
    Field("species", N_("Species")),
    Field("stand0", N_("Stand at the start")),
    Field("c_part", N_("Part: kept, method_differs, added, removed or not_estimated")),
    Field("c1_tha", N_("Carbon stock at the end"), "t C/ha"),
    Field("years", N_("Interval"), N_("years")),
    Field("dc_tha_yr", N_("Annual change"), N_("t C/ha a year")),
    Field("dc_t_yr", N_("Annual change in the stand"), N_("t C a year")),
    Field("added_ha", N_("Area added"), "ha"),
    Field("added_t", N_("Carbon on the area added"), "t C"),
    Field("removed_ha", N_("Area removed"), "ha"),
    Field("removed_t", N_("Carbon on the area removed"), "t C"),
    Field("unest_t", N_("Carbon estimated on one date only"), "t C"),
    Field("method_t", N_("Difference where the method differs"), "t C"),
    Field("dc_err_t", N_("Sampling error of the change"), "t C"),
    Field("c_model0", N_("Model at the start")),
)
BALANCE = (
    Field("open_t", N_("Opening stock"), "t C"),
    Field("restated_t", N_("Restated"), "t C"),
    Field("growth_t", N_("Growth"), "t C"),
    Field("harvest_t", N_("Harvest and thinning"), "t C"),
    Field("fire_t", N_("Fire"), "t C"),
    Field("loss_t", N_("Other losses"), "t C"),
    Field("land_in_t", N_("Land in"), "t C"),
    Field("land_out_t", N_("Land out"), "t C"),
    Field("unest_t", N_("Not explained, for lack of a figure"), "t C"),
    Field("close_t", N_("Closing stock"), "t C"),
    Field("growth_v_t", N_("Growth between two visits"), "t C"),
    Field("fire_co2e", N_("CH₄ and N₂O from fire"), "t CO₂eq"),
)
# What each flow does to the stock.
FLOWS = {"restated_t": 1, "growth_t": 1, "harvest_t": -1, "fire_t": -1, "loss_t": -1, "land_in_t": 1, "land_out_t": -1}
NET_FLOWS = ("growth_t", "harvest_t", "fire_t", "loss_t")
# The lines of a statement, each with the name of its column in t CO₂eq.
IN_CO2 = {
    "open_t": "open_co2",
    "restated_t": "restat_co2",
    "growth_t": "growth_co2",
    "harvest_t": "harv_co2",
    "fire_t": "fire_co2",
    "loss_t": "loss_co2",
    "land_in_t": "in_co2",
    "land_out_t": "out_co2",
    "unest_t": "unest_co2",
    "close_t": "close_co2",
}
STATEMENT = (
    Field("level", N_("Level: estate, land, farm, species, or detail for all three")),
    Field("farm", N_("Farm")),
    Field("species", N_("Species")),
    *(Field(IN_CO2[field.name], field.label, "t CO₂eq") for field in BALANCE if field.name in IN_CO2),
)
INTERVAL = (
    Field("c_lo_tha", N_("Model interval, lower limit"), "t C/ha"),
    Field("c_hi_tha", N_("Model interval, upper limit"), "t C/ha"),
    Field("c_lo_t", N_("Model interval, lower limit"), "t C"),
    Field("c_hi_t", N_("Model interval, upper limit"), "t C"),
)
PLOTS = (
    Field("c_plots", N_("Plots")),
    Field("c_err_pct", N_("Sampling error"), "%"),
    Field("c_stratum", N_("Stratum")),
)
CALIBRATE = (
    Field("c_se_tha", N_("Standard error"), "t C/ha"),
    Field("c_cov_pct", N_("Share that the raster covers"), "%"),
    Field("c_out_pct", N_("Share outside the plots' range"), "%"),
    Field("c_bare_pct", N_("Share with no canopy"), "%"),
    Field("c_res_tha", N_("Mean residual of the stand's plots"), "t C/ha"),
    Field("c_fit_tha", N_("A plot's carbon by the fit"), "t C/ha"),
    Field("c_cv_tha", N_("A plot's carbon by a fit without its stand"), "t C/ha"),
)
SUMMARY = (
    Field("stands", N_("Stands")),
    Field("left_out", N_("Stands left out")),
    Field("left_ha", N_("Area left out"), "ha"),
    Field("forest_ha", N_("Forest area, which the means are of"), "ha"),
    Field("measured_t", N_("Carbon that was measured"), "t C"),
    Field("project_t", N_("Carbon projected from a measurement"), "t C"),
    Field("modelled_t", N_("Carbon modelled from age"), "t C"),
    Field("default_t", N_("Carbon from default stocks"), "t C"),
    Field("mapped_t", N_("Carbon mapped from a raster"), "t C"),
    Field("planted_t", N_("Carbon on planted land"), "t C"),
    Field("native_t", N_("Carbon on native land"), "t C"),
    Field("other_t", N_("Carbon on other land"), "t C"),
    Field("date_first", N_("Earliest date")),
    Field("date_last", N_("Latest date")),
)
SAMPLING = (
    Field("level", N_("Level: stand, stratum, simple, stratified, ar-tool14 or assisted")),
    Field("name", N_("Name")),
    Field("quantity", N_("Quantity: c_tha, vol_m3ha, or their change dc_tha, dvol_m3ha")),
    Field("plots", N_("Plots")),
    Field("area_ha", N_("Area"), "ha"),
    Field("mean", N_("Mean per hectare")),
    Field("std_error", N_("Standard error")),
    Field("t", N_("Student's t")),
    Field("half_width", N_("Half-width of the interval")),
    Field("error_pct", N_("Sampling error"), "%"),
    Field("meets_10", N_("Meets the 10 % precision")),
    Field("needed", N_("Plots needed")),
    Field("disc_pct", N_("Discount, as a share of the half-width"), "%"),
    Field("safe_mean", N_("Conservative mean")),
    Field("total", N_("Total")),
    Field("safe_total", N_("Conservative total")),
    Field("note", N_("Notes")),
)

GROUPS: dict[str, tuple[Field, ...]] = {
    "estimate": ESTIMATE,
    "estimate --date": DATED,
    "estimate --dead-matter": DEAD_MATTER,
    "check": CHECK,
    "compare": COMPARE,
    "project": PROJECT,
    "series": SERIES,
    "change": CHANGE,
    "balance": BALANCE,
    "balance --summary": STATEMENT,
    "interval": INTERVAL,
    "plots": PLOTS,
    "calibrate": CALIBRATE,
    "sampling": SAMPLING,
    "summarize": SUMMARY,
}
# The fields that stand beside a user's own columns. Those of a table made afresh have names that a user may have too.
_OWN_TABLES = ("check", "series", "change", "balance --summary", "sampling", "summarize")
FIELDS = {field.name: field for name, group in GROUPS.items() if name not in _OWN_TABLES for field in group}

STATUSES = {"ok": N_("Estimated"), "warning": N_("Estimated, with a warning"), "failed": N_("Not estimated")}
# What a figure rests on, from the firmest.
FOOTINGS = {
    "measured": N_("Measured"),
    "mapped": N_("Mapped from a raster"),
    "projected": N_("Projected from a measurement"),
    "modelled": N_("Modelled from age"),
    "default": N_("Default for its type"),
    "no_trees": N_("No trees"),
}
SHORT_FOOTINGS = {
    "measured": N_("measured"),
    "mapped": N_("mapped"),
    "projected": N_("projected"),
    "modelled": N_("modelled"),
    "default": N_("default"),
    "no_trees": N_("no trees"),
}
PARTS = {
    "kept": N_("On both dates"),
    "method_differs": N_("Estimated by different methods"),
    "added": N_("Area added"),
    "removed": N_("Area removed"),
    "not_estimated": N_("Not estimated on one or both dates"),
}
LAND_CLASSES = {"planted": N_("Planted"), "native": N_("Native"), "other": N_("Other land")}
# CDM AR-TOOL12's climates.
CLIMATES = {
    "tropical-dry": N_("Tropical, under 1,000 mm of rain"),
    "tropical-moist": N_("Tropical, 1,000 to 1,600 mm"),
    "tropical-wet": N_("Tropical, over 1,600 mm"),
    "tropical-montane": N_("Tropical, above 2,000 m"),
    "temperate": N_("Temperate"),
}
POOLS = {"total": N_("above and below ground"), "above": N_("above ground"), "stem": N_("stem with bark")}


def caption(name: str) -> str:
    """A result field's label and unit; any other column keeps its name."""
    return FIELDS[name].caption if name in FIELDS else name


TITLE_BLOCK = {
    "organisation": N_("Organisation"),
    "property": N_("Property"),
    "municipality": N_("Municipality"),
    "engineer": N_("Responsible engineer"),
    "registration": N_("Professional registration"),
    "art": N_("ART number"),
    "source": N_("Data source"),
}
