"""A report's methods, built from the run record."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...forestry.catalogue.library import Catalogue
from ...forestry.catalogue.vegetation import SOURCE_ID
from ...forestry.stock.dead_matter import DEAD_POOLS, SHARES
from ...forestry.stock.stored import Result
from ...ground.codes import INFO, meaning, severity
from ...ground.fields import CLIMATES, POOLS, caption
from ...ground.language import number, tr
from ...ground.variables import VARIABLES
from ...tables.layer import Record
from ..accuracy_table import accuracy_blocks
from ..calibration_lines import cover_line
from ..document import Block, Bullets, Heading, Table, Text
from ..model_pages import describe
from ..sampling_lines import height_lines
from ..worked import SOURCES, worked_example


def methods(result: Result, others: list[Record], example: Sequence[Block] = ()) -> list[Block]:
    """`others` are the records of the added sections, whose models are described too."""
    record, catalogue = result.record, Catalogue()
    blocks: list[Block] = [Heading(tr("Methods"))]
    if not record:
        text = tr(
            "This layer has no run record, so its options and factors are unknown. "
            "The models are shown as this version has them."
        )
        used = sorted(
            {name for text in result.texts("c_model") if text for name in text.split("+")} & set(catalogue.models)
        )
        return [
            *blocks,
            Text(text, "alert"),
            *(b for name in used for b in describe(catalogue.get(name), catalogue, 3)),
        ]
    entries = {entry["data"]["id"]: entry for each in (*others, record) for entry in each["models"]}
    own = [entry["data"]["id"] for entry in record["models"]]
    for entry in entries.values():
        catalogue.restore(entry["data"], entry["built_in"])
    blocks += [Bullets(_scope(result)), *_factors(record), *_assumptions(result)]
    for name in dict.fromkeys([*own, *entries]):
        blocks += describe(catalogue.get(name), catalogue, 3, entries[name]["used_for"])
    blocks += _defaults(record.get("defaults", []))
    blocks += accuracy_blocks([name for name, entry in entries.items() if entry["built_in"]])
    if example:
        blocks += [Heading(tr("One stand, step by step")), *example]
    elif worked := record.get("worked"):
        blocks += [
            Heading(tr("One stand, step by step")),
            *worked_example(worked, catalogue.get(worked["model"]), record["pools"]),
        ]
    return [*blocks, Heading(tr("Run record")), *_run(record)]


def change_methods(result: Result) -> list[Block]:
    text = tr(
        "The stock difference on the same area at both dates (IPCC 2006, equation 2.5). "
        "The report of each date has its methods."
    )
    blocks: list[Block] = [Heading(tr("Methods")), Text(text), *_assumptions(result)]
    for title, name in ((tr("Earlier result"), "before"), (tr("Later result"), "after")):
        blocks += [Heading(title, 3), *_run(result.record[name])] if result.record.get(name) else []
    return blocks


def _scope(result: Result) -> list[str]:
    pools = result.record["pools"]
    if not pools:
        return [tr("The plots' carbon is the user's own column, whose pools and models are not known.")]
    missing = {"total": [], "above": [tr("roots")], "stem": [tr("branches and leaves"), tr("roots")]}[pools]
    climate = result.record["options"].get("dead_matter")
    missing += [*([] if climate else [tr("dead wood and litter")]), tr("understorey, soil and wood products")]
    outside = np.array([any(code == "out_of_range" for code, _ in notes) for notes in result.notes])
    carbon = result["c_t"] if np.nansum(result["c_t"]) else result["c_tha"]
    carbon = np.fmax(result["open_t"], carbon) if result.layer.is_balance else carbon
    share = 100 * np.nansum(carbon[outside]) / (np.nansum(carbon) or 1)
    return [
        tr("Pools covered: living trees, {pools}. Not covered: {missing}.", pools=tr(POOLS[pools]), missing=missing),
        cover_line(result.record["calibration"])
        if "calibration" in result.record
        else tr(
            "Extrapolated beyond a model's range: {share} % of the carbon. Stands: {count}.",
            share=number(share, 1),
            count=int(outside.sum()),
        )
        + (f" {tr('Each stand weighs as the larger of its opening and closing stocks.')}" * result.layer.is_balance),
        tr(
            "Each model enters one chain at its own point: stem, above ground, roots, carbon, CO₂. "
            "No step is applied twice."
        ),
        tr("The area is the area column where there is one, else the polygon's on the ellipsoid."),
        *([_dead_matter(climate)] if climate else []),
        *height_lines(result.record.get("heights")),
    ]


def _dead_matter(climate: str) -> str:
    return tr(
        "Dead wood is {dead} % and litter {litter} % of the trees' carbon, roots included (CDM AR-TOOL12 v3.1: "
        "{climate}), where the dead matter stays on site. A default stock brings its own.",
        dead=100 * SHARES[climate][0],
        litter=100 * SHARES[climate][1],
        climate=tr(CLIMATES[climate]),
    )


def _defaults(used: list[Record]) -> list[Block]:
    names = ("c_tha", "c_ag_tha", "c_bg_tha", *DEAD_POOLS)
    rows = [[each["source"], each["class"], *map(each.get, names)] for each in used]
    table = Table([tr("Source"), tr("Class"), *map(caption, names)], rows, code_columns=(0,))
    national = tr(
        "mcti2020 is Brazil's Fourth National Inventory (MCTI 2020), by biome and IBGE type. These are stocks of "
        "intact vegetation. Their sums agree in two secondary sources; their split was seen in one."
    )
    notes = [Text(national, "note")] if any(each["source"] == SOURCE_ID for each in used) else []
    return [Heading(tr("Default stocks"), 3), table, *notes] if rows else []


def _factors(record: Record) -> list[Block]:
    rows = [
        [each["model"], _factor_name(each["factor"]), each["value"], tr(SOURCES[each["source"]]), each["stands"]]
        for each in record["factors"]
    ]
    is_dated = record["command"] == "balance" or record.get("options", {}).get("date")
    counted = tr("Visits") if is_dated else tr("Stands")
    counted = tr("Plots") if "sampling" in record or record["command"] in ("plots", "calibrate") else counted
    header = [tr("Model"), tr("Factor"), tr("Value"), tr("Source"), counted]
    note = Text(tr("The defaults are those of CDM AR-TOOL14 v4.2; agb is the dry mass above ground in t/ha."), "note")
    return [Heading(tr("Factors and defaults"), 3), Table(header, rows, code_columns=(0, 2)), note] if rows else []


def _factor_name(name: str) -> str:
    return tr(VARIABLES[name].label) if name in VARIABLES else "BCEF"


def _assumptions(result: Result) -> list[Block]:
    counts = Counter(note for notes in result.notes for note in notes if severity(note[0]) == INFO)
    details: dict[str, list[str]] = {}
    for (code, detail), count in counts.most_common():
        details.setdefault(code, []).append(f"{detail} ({number(count)})" if detail else f"({number(count)})")
    rows = [
        [code, meaning(code), "; ".join(texts[:8]) + ("; …" if len(texts) > 8 else "")]
        for code, texts in details.items()
    ]
    table = Table([tr("Code"), tr("Meaning"), tr("Detail (stands)")], rows, code_columns=(0,))
    return [Heading(tr("Derived inputs and other assumptions"), 3), table] if rows else []


def _input_names(record: Record) -> list[str]:
    names = [
        each["name"] + (f", '{each['sheet']}'" if "sheet" in each else "") + f" ({number(each['rows'])})"
        for each in record["inputs"]
    ]
    return [*names, record["calibration"]["raster"]] if "calibration" in record else names


def _run(record: Record) -> list[Block]:
    mapping = record.get("source_mapping") or record.get("mapping") or {}
    columns = mapping.get("columns", {})
    shown = {name: value for name, value in record["options"].items() if name in _OPTIONS}
    rows = [
        [tr("Program"), f"Stand Carbon {record['version']}, {record['command']}"],
        [tr("Run at (UTC)"), record["created"].replace("T", " ").removesuffix("+00:00")],
        [tr("Inputs"), "; ".join(_input_names(record))],
        *([tr("How {file} was read", file=each["table"]), each["sentence"]] for each in record.get("shapes", [])),
        [
            tr("Columns"),
            "; ".join(
                f"{name} = {c['column']}" + (f" [{c['unit']}]" if c["unit"] else "") for name, c in columns.items()
            ),
        ],
        [
            tr("Age unit"),
            tr(mapping.get("age_unit") or ""),
        ],
        [tr("Options"), "; ".join(f"{name} = {value}" for name, value in shown.items())],
        [tr("Input fingerprint"), record.get("fingerprint", "")[:32]],
    ]
    blocks: list[Block] = [Table([tr("Item"), tr("Value")], [row for row in rows if row[1]])]
    return (
        [*blocks, Heading(tr("Warnings in the log"), 3), Bullets(record["warnings"])] if record["warnings"] else blocks
    )


# The options that bear on a figure. Paths are left out of a page that is handed to others.
_OPTIONS = (
    *(
        "model",
        "species",
        "species_map",
        "region",
        "zone",
        "pools",
        "set",
        "formula",
        "formula_unit",
        "decimal",
        "join",
    ),
    *(
        "rows",
        "per",
        "units",
        "start",
        "to_age",
        "years",
        "to_date",
        "growth_model",
        "harvest_age",
        "site_age",
        "site_model",
    ),
    *("response", "band", "predictor", "raster_date", "raster_crs"),
    *("from", "to", "min_age", "gwp", "event_field", "visits"),
    *("date", "fill", "biome", "state", "dead_matter"),
    *("plot_area", "baf", "min_dap", "code", "sampling", "draws", "error", "confidence"),
)
