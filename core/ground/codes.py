"""The stable codes of `c_notes`: how grave each is, and what it tells the reader."""

import re
from typing import NamedTuple

from .language import N_, tr

INFO, WARNING, FAILED = 0, 1, 2
STATUS_NAMES = ("ok", "warning", "failed")


class Code(NamedTuple):
    severity: int
    meaning: str


# fmt: off
CODES = {
    "no_species": Code(FAILED, N_("No species is given. Name the species, or choose a model.")),
    "unknown_species": Code(FAILED, N_("The species is not known. Correct it, map it in a species table, or choose "
                                       "a model. An arrow shows a likely spelling, if any.")),
    "no_region": Code(FAILED, N_("The name fits several species. Give the region, or the full name.")),
    "no_model": Code(FAILED, N_("No model covers this species. Choose one, or add your own.")),
    "no_zone": Code(FAILED, N_("The model needs a climate zone. Give the zone or the region.")),
    "no_stem": Code(FAILED, N_("The model does not give the stem alone. Choose other pools or another model.")),
    "missing_input": Code(FAILED, N_("The model needs a variable that is empty and cannot be derived.")),
    "unreadable": Code(FAILED, N_("A cell that the model needs is not a number or a date. Correct it.")),
    "implausible": Code(FAILED, N_("A value is outside what a forest can have. Correct it.")),
    "wrong_unit": Code(FAILED, N_("A value seems to be in another unit. Correct it, or state the unit in the header.")),
    "stand_total": Code(FAILED, N_("The volume is too high for one hectare, and may be the stand's total. Divide it "
                                   "by the area, or put (m3) in the header.")),
    "not_physical": Code(FAILED, N_("The model gives an impossible value for these inputs. Choose another model.")),
    "no_growth_model": Code(FAILED, N_("No growth model covers this species. Choose one, fit your own, or give an "
                                       "unmeasured stand a stock table.")),
    "nothing_to_follow": Code(FAILED, N_("The stand has no stock to grow from, and no measured stand of its species to "
                                         "follow. Add one, or give a yield table.")),
    "no_site_curve": Code(FAILED, N_("The site index needs converting, and the growth model has no site curve. Give "
                                     "a site model.")),
    "not_estimated": Code(FAILED, N_("The stand has no estimate on one of the two dates.")),
    "not_measured": Code(FAILED, N_("Every measure is zero, which often means not measured. If there are no trees, say "
                                    "so in any column (cut, colhido), or give N as 0 and leave the rest empty.")),
    "other_land": Code(FAILED, N_("The land is not forest, and not surely bare. Give its species and measures, or its "
                                  "stock in a table of your own.")),
    "no_biome": Code(FAILED, N_("Native vegetation needs its biome to take a default stock. Give the biome.")),
    "no_default": Code(FAILED, N_("The national inventory has no stock for this vegetation in this biome. Name another "
                                  "type, or give its stock in a table of your own.")),
    "no_date": Code(FAILED, N_("The stand has no measurement date, so it cannot be brought to another. Add the date.")),
    "not_measured_then": Code(FAILED, N_("The trees that stood on that date were never measured. Add their "
                                         "measurement, or fill the stand.")),
    "balance_unknown": Code(FAILED, N_("The stock is not known on some day of the period, so a part of the balance is "
                                       "empty.")),
    "not_covered": Code(FAILED, N_("The raster has data on under half of the stand.")),
    "beyond_the_plots": Code(FAILED, N_("The stand is so unlike the plots that the fit gives it less than nothing. "
                                        "If it was cut, say so in its land use; else measure plots like it.")),
    "no_plots": Code(FAILED, N_("Neither the stand nor its stratum has a plot.")),
    "measures_ignored": Code(WARNING, N_("The land use says that there are no trees, so the row's measures were not "
                                         "used. Correct it, or give the cutting date and a common date.")),
    "trees_on_open_land": Code(WARNING, N_("The land use is not forest, but the row has measured trees, which are "
                                           "counted.")),
    "filled": Code(WARNING, N_("The stand was not measured. Its figure is its species' curve, at the level named.")),
    "intact_stock": Code(WARNING, N_("The vegetation was not measured. It takes the national inventory's stock of "
                                     "intact vegetation, which overstates a young or degraded reserve.")),
    "lowest_type": Code(WARNING, N_("The name fits several stocks, and the lowest was taken. Give the IBGE type and "
                                    "the state.")),
    "own_stock": Code(WARNING, N_("The stand was not measured, and takes the stock of its class in your table.")),
    "held": Code(WARNING, N_("The stand lacks what is named, so its figure was not brought to the date.")),
    "not_planted_yet": Code(WARNING, N_("The date is before the planting, so the stand is taken as bare. An earlier "
                                        "rotation needs a row of its own.")),
    "no_cut_date": Code(WARNING, N_("The stand was cut on an unknown day. Give the cutting date.")),
    "year_only": Code(WARNING, N_("The date is only a year, and is taken as 1 July. Give the whole date, above all for "
                                  "a young stand.")),
    "year_differs": Code(WARNING, N_("The planting date and the age put the measurement in another year than the "
                                     "visit's, and are used. Give the measurement date, and the age on that day.")),
    "cut_since": Code(WARNING, N_("The stand has been cut since it was measured. Give a common date to honour that.")),
    "falls": Code(WARNING, N_("The stock fell between two visits, and the fall is spread over the time between them.")),
    "unexplained_loss": Code(WARNING, N_("The stock fell and no event explains it, so the fall is counted as a loss. "
                                         "Add the event, or check the measurements.")),
    "loss_not_seen": Code(WARNING, N_("The visit after a loss finds more than the stand would hold without it. Check "
                                      "the event's share.")),
    "stock_appears": Code(WARNING, N_("The stand has a grown stock on the day after a cut or planting, which is shown "
                                      "as restated. Check the dates against the visit's age, or that no stock table "
                                      "gives a young stand a grown one's stock.")),
    "nothing_there": Code(WARNING, N_("An event takes more than the stand has on that day. Check its date and size.")),
    "visit_of_whole": Code(WARNING, N_("The visit after a part was cleared is so low that it is taken as a mean of the "
                                       "whole area. If it is of the rest, add the loss that lowered it.")),
    "age_since_loss": Code(WARNING, N_("An event killed all the trees, so the age runs from it and not from the "
                                       "planting. If they lived, give the event its share.")),
    "may_be_salvage": Code(WARNING, N_("A harvest soon after a loss is counted as of live trees. If it took out the "
                                       "dead ones, call it 'salvage harvest' and give its hectares in a table.")),
    "traded_evenly": Code(WARNING, N_("A part that was bought or sold counts as an even share of the stand, wherever "
                                      "its cuts and losses lay. Split the stand along the boundary.")),
    "no_fire_gases": Code(WARNING, N_("The stock above ground is not known, so the fire's other gases are left out.")),
    "much_restated": Code(WARNING, N_("Over a third of the opening stock is restated. Check that the register and the "
                                      "events still hold the earlier years' cuts, losses and sales.")),
    "not_in_opening": Code(WARNING, N_("The opening result lacks this stand, so its stock is shown as restated. If it "
                                       "was bought, add that event.")),
    "not_in_register": Code(WARNING, N_("Only the opening result has this stand, so its stock is restated away. If it "
                                        "was sold, keep its row and add that event.")),
    "visit_left_out": Code(WARNING, N_("One of the stand's visits could not be estimated, and was not used.")),
    "out_of_range": Code(WARNING, N_("An input is outside the range that the model was fitted on.")),
    "last_resort": Code(WARNING, N_("A yield curve stands in for measurements, and may be far from the real stock.")),
    "known_bias": Code(WARNING, N_("On another estate's plots this model gave half the measured growth (RMSE 19 %). "
                                   "Fit a model to your own plots.")),
    "borrowed_growth": Code(WARNING, N_("The growth comes from another region's model or a default rate. Fit a curve "
                                        "to your own plots.")),
    "start_modelled": Code(WARNING, N_("The stand has no estimate of its own, so it starts from this growth model's "
                                       "figure.")),
    "regrown": Code(WARNING, N_("The stand has no stock yet. It is taken as planted, and grows like the one named.")),
    "stays_bare": Code(WARNING, N_("The stand has no trees, and stays at zero. It regrows only from a measured "
                                   "start.")),
    "shrinks": Code(WARNING, N_("The model makes the stand lose carbon as it ages. Use another model.")),
    "weaker_model": Code(WARNING, N_("This cell is empty, so the stand did not get the model named, and its figure is "
                                     "of another method than its neighbours'. Fill it in.")),
    "implied_density": Code(WARNING, N_("The equation's stem mass over the measured volume is outside 0.33 to 0.7 "
                                        "t/m³. Add the wood density, so that the volume is used.")),
    "dates_apart": Code(WARNING, N_("The stand was measured over a year before the latest one, and is added to it. "
                                    "Give a common date.")),
    "dominant_heights": Code(WARNING, N_("The missing heights were fitted on thick trees alone, which makes thin ones "
                                         "too tall. Measure heights of every size.")),
    "mean_tree": Code(WARNING, N_("One mean tree stands for a native forest, which gives too little. Use a tree "
                                  "list.")),
    "high_factor": Code(WARNING, N_("The expansion factor is over twice the national constant.")),
    "held_at_limit": Code(WARNING, N_("The equation ends here, so its last value is held.")),
    "other_species": Code(WARNING, N_("The model was made for another species.")),
    "name_guessed": Code(WARNING, N_("The genus is only an initial, and was taken as this one. Write it out.")),
    "said_to_be_lost": Code(WARNING, N_("A status column says that the stand was cut or lost, but its measures are "
                                        "counted. Give the cutting date, or its land use.")),
    "said_to_be_sold": Code(WARNING, N_("A status column says that the stand was sold, but it is counted. Add the sale "
                                        "as an event, or take its row out.")),
    "density_assumed": Code(WARNING, N_("The wood density, in t/m³, is the species' in Zanne et al. (2009). Give your "
                                        "own.")),
    "other_region": Code(WARNING, N_("The model was made in another region.")),
    "assumed_zone": Code(WARNING, N_("The climate zone is assumed from the region. Give the zone.")),
    "n_from_spacing": Code(WARNING, N_("N comes from the spacing, which assumes that no tree was lost.")),
    "form_factor": Code(WARNING, N_("The volume is basal area × height × a form factor.")),
    "ignored_value": Code(WARNING, N_("A value is wrong, but the model did not need it.")),
    "ambiguous_number": Code(WARNING, N_("The separator could mark decimals or thousands. Check the reading, or give "
                                         "the decimal mark.")),
    "doubtful_zero": Code(WARNING, N_("A zero disagrees with the stand's other measures. It may mean not measured.")),
    "inconsistent": Code(WARNING, N_("The stand's measures do not agree with each other.")),
    "implausible_result": Code(WARNING, N_("The stock is unusual for a forest. Check the inputs and their units.")),
    "no_area": Code(WARNING, N_("The stand has no area, so it is left out of the totals.")),
    "large_area": Code(WARNING, N_("The area is very large for one stand. Check that it is in hectares.")),
    "area_differs": Code(WARNING, N_("The area column is over 5 % from the polygon's area.")),
    "invalid_geometry": Code(WARNING, N_("The polygon is invalid, and was measured on a repaired copy.")),
    "no_geometry": Code(WARNING, N_("The stand has no polygon.")),
    "tiny_area": Code(WARNING, N_("The polygon has almost no area. It is a sliver, or the layer's CRS is wrong.")),
    "far_from_region": Code(WARNING, N_("The stand lies at this latitude and longitude, far outside the region. Check "
                                        "the layer's CRS, on which its area depends.")),
    "mixed_stand": Code(WARNING, N_("The stand has a row for each species. This one takes this share of the area, and "
                                    "its figures per hectare are of that share.")),
    "duplicate_id": Code(WARNING, N_("Another row has the same id, so the stand may be counted twice.")),
    "not_in_table": Code(WARNING, N_("The joined table has no row for this stand.")),
    "overlap": Code(WARNING, N_("The polygon overlaps another, so some hectares are counted twice.")),
    "backwards": Code(WARNING, N_("The stand is past the target, so the model was run backwards.")),
    "overdue": Code(WARNING, N_("The stand is past its harvest age, and is taken as cut at once.")),
    "class_step": Code(WARNING, N_("The stand crosses a class limit of its factors, so part of the change is a step "
                                   "in the table.")),
    "model_differs": Code(WARNING, N_("The two dates differ in model, factors or sources of input, so the difference "
                                      "is shown apart and not as growth.")),
    "carried_warning": Code(WARNING, N_("One of the two estimates has a warning.")),
    "partly_covered": Code(WARNING, N_("The raster covers only part of the stand, whose mean is taken for all.")),
    "extrapolated": Code(WARNING, N_("Much of the stand is outside the plots' range. Measure plots like it.")),
    "below_zero": Code(WARNING, N_("The fit gives the stand less than nothing, and it is held at zero. Measure plots "
                                   "like it.")),
    "partly_below_zero": Code(WARNING, N_("The fit gives the lowest cells less than nothing, which lowers the stand's "
                                          "mean by this much. Measure plots there, or make that part a stand.")),
    "above_the_plots": Code(WARNING, N_("The tallest cells hold more than any plot, which raises the stand's mean by "
                                        "this much. Look at the raster there for cloud, wires or older trees.")),
    "earlier_trees": Code(WARNING, N_("The stand is too young for the canopy that the raster shows, so its figure may "
                                      "be of earlier trees. Give its cutting date.")),
    "cut_after_flight": Code(INFO, N_("The stand was cut or planted after the flight, so the raster's trees are "
                                      "gone.")),
    "wild_plot": Code(WARNING, N_("One of the stand's plots is far from the fit. Check its figure and its place.")),
    "no_canopy": Code(WARNING, N_("The raster shows no canopy, so the stand is taken as zero. If it was cut, say so "
                                  "in its land use.")),
    "partly_bare": Code(WARNING, N_("Part of the stand has no canopy, and counts as zero. If the raster has zero "
                                    "for no data, declare that in it.")),
    "plots_astray": Code(WARNING, N_("Plots lie outside the stands that they name, and may be shifted. Check their "
                                     "coordinates and datum.")),
    "may_be_surface": Code(WARNING, N_("The raster looks like heights above the sea. Take the terrain from it.")),
    "doubtful_response": Code(WARNING, N_("The plots' column may not be in t C/ha.")),
    "may_be_coppice": Code(WARNING, N_("The stand is taken as bare since its cut. If this rotation is the regrowth, "
                                       "write talhadia in its regime or land use.")),
    "mixed_pixels": Code(WARNING, N_("No pixel lies wholly in the stand, so its figure holds some of its "
                                     "neighbours'.")),
    "other_stratum": Code(WARNING, N_("The stand's stratum has no plot, and takes the fit of others.")),
    "raster_no_better": Code(WARNING, N_("The raster does no better than the plots alone, and was not used.")),
    "raster_date": Code(WARNING, N_("The raster's date is over half a year from some of the plots.")),
    "stratum_mean": Code(WARNING, N_("The stand has no plot, and takes the mean of its stratum.")),
    "plots_left_out": Code(WARNING, N_("Some of the stand's plots could not be estimated.")),
    "unknown_code": Code(WARNING, N_("A stem with an unknown condition code was counted as live.")),
    "no_diameter": Code(WARNING, N_("A stem that has a height or is marked as live has no diameter, and was counted as "
                                    "a gap.")),
    "lone_tree": Code(WARNING, N_("The plot has one tree or class while the others are full. Check its number.")),
    "from_age": Code(INFO, N_("The model reads only the age and the site, so the figure is no measurement.")),
    "grown": Code(INFO, N_("The measured stock was carried to the date along this growth model.")),
    "between_visits": Code(INFO, N_("The date lies between two visits, and the stock passes through both.")),
    "after_events": Code(INFO, N_("Thinning, fire or other losses multiply the stock by this factor.")),
    "part_owned": Code(INFO, N_("Only this share of the stand is the estate's on that day, and the area used is that "
                                "share.")),
    "too_young": Code(INFO, N_("The stand is under the minimum age, and is counted as zero.")),
    "one_plot": Code(INFO, N_("One plot gives no sampling error.")),
    "heights_filled": Code(INFO, N_("This share of the heights comes from a height-diameter fit.")),
    "mixed_species": Code(INFO, N_("Each species in the plot went through its own model.")),
    "no_model_error": Code(INFO, N_("No error is known for the model, so the interval leaves it out.")),
    "no_dates": Code(INFO, N_("The time between the two estimates is not known. Give the number of years.")),
    "harvested": Code(INFO, N_("The stand was cut and regrown this many times.")),
    "site_base": Code(INFO, N_("The site column is taken to be on the model's base age.")),
    "derived": Code(INFO, N_("An input was derived from others.")),
    "volume_equation": Code(INFO, N_("The volume comes from the species' tree volume equation.")),
    "species_assumed": Code(INFO, N_("The species was taken from the region or from the chosen model.")),
    "factor_unused": Code(INFO, N_("A factor was given, but the model does not use it.")),
    "factor_default": Code(INFO, N_("The factor's column is empty here, so the default was used.")),
    "no_trees": Code(INFO, N_("The stand has no trees: its stock is a true zero.")),
    "no_area_column": Code(INFO, N_("The table has no areas, so there are figures per hectare only.")),
    "area_measured": Code(INFO, N_("The area column is empty here, so the polygon was measured.")),
    "area_shared": Code(INFO, N_("The stand is drawn as several polygons, which share its area.")),
    "latest_measurement": Code(INFO, N_("The table has several measurements of this stand; the latest was used.")),
}
# fmt: on

_NOTE = re.compile(r"([a-z_]+)(?:\(([^;]*?)\)?)?")


def parse_notes(text: object) -> list[tuple[str, str]]:
    """The codes and details in one cell of `c_notes`."""
    matches = (_NOTE.fullmatch(part) for part in text.split("; ")) if isinstance(text, str) else ()
    return [(match[1], match[2] or "") for match in matches if match]


def severity(code: str) -> int:
    """A code that is not listed comes from a check in a user's model."""
    return CODES[code].severity if code in CODES else WARNING


def meaning(code: str) -> str:
    return tr(CODES[code].meaning) if code in CODES else code
