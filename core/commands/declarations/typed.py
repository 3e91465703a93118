"""Each command's options as its run reads them: typed and frozen. A test holds them equal to the declarations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from typing import TYPE_CHECKING, Any, TypeAlias, Union

if TYPE_CHECKING:
    from ...tables.layer import Layer

# A path, or a layer that the door has read.
Source: TypeAlias = Union[str, "Layer"]
# A path; True for an output that is built and handed back; None for one that is skipped.
Destination: TypeAlias = str | bool | None


def _no_pairs() -> Any:
    return dataclass_field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Options:
    output: Destination = None
    language: str | None = None
    csv_style: str | None = None
    strict: bool = False


@dataclass(frozen=True, kw_only=True)
class ReadingOptions(Options):
    field: Mapping[str, str] = _no_pairs()
    age_unit: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    layer: str | None = None

    @property
    def reads_other_tables(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class ShapingOptions(ReadingOptions):
    rows: str | None = None
    per: Mapping[str, str] = _no_pairs()
    units: Mapping[str, str] = _no_pairs()


@dataclass(frozen=True, kw_only=True)
class ChoosingOptions(ShapingOptions):
    """What decides a stand's model and factors."""

    model: str | None = None
    species: str | None = None
    pools: str | None = None
    region: str | None = None
    zone: str | None = None
    biome: str | None = None
    # A file at first, and its pairs once it is read.
    species_map: Source | Mapping[str, str] | None = None
    models: Sequence[str] = ()
    formula: str | None = None
    formula_unit: str | None = None
    formula_covers: str | None = None
    set: Mapping[str, str | float] = _no_pairs()

    @property
    def reads_other_tables(self) -> bool:
        return bool(self.species_map)


@dataclass(frozen=True, kw_only=True)
class StandOptions(ChoosingOptions):
    """All that check and compare have, but for check's page."""

    input: Source
    table: Source | None = None
    join: Sequence[str] = ()

    @property
    def reads_other_tables(self) -> bool:
        return bool(self.table or self.species_map)


@dataclass(frozen=True, kw_only=True)
class SimulatingOptions(Options):
    draws: int | None = None
    error: Mapping[str, str | float] = _no_pairs()
    seed: int = 1
    confidence: float | None = None


@dataclass(frozen=True, kw_only=True)
class FillingOptions(StandOptions):
    """What takes a stand to another day, or gives a figure to one that has none."""

    fill: bool = False
    # A file at first, and its content once it is read.
    stock_table: Source | Mapping[str, Any] | None = None
    state: str | None = None
    growth_model: str | None = None
    events: Source | None = None
    more_events: Source | None = None
    event_field: Mapping[str, str] = _no_pairs()

    @property
    def looks_at_dates(self) -> bool:
        return True

    @property
    def reads_other_tables(self) -> bool:
        return bool(self.table or self.species_map or self.stock_table or self.events or self.more_events)


@dataclass(frozen=True, kw_only=True)
class CompletingOptions(FillingOptions):
    date: str | None = None
    dead_matter: str | None = None

    @property
    def looks_at_dates(self) -> bool:
        return self.date is not None


@dataclass(frozen=True, kw_only=True)
class EstimateOptions(CompletingOptions, SimulatingOptions):
    repeat: str | None = None


@dataclass(frozen=True, kw_only=True)
class CheckOptions(CompletingOptions):
    skip_overlaps: bool = False
    report: Destination = None


@dataclass(frozen=True, kw_only=True)
class BatchOptions(CompletingOptions):
    input: str
    output: str
    options: str | None = None
    force: bool = False
    jobs: int | None = None
    save_options: Destination = None


@dataclass(frozen=True, kw_only=True)
class ProjectOptions(StandOptions, SimulatingOptions):
    start: str | None = None
    to_age: float | None = None
    years: float | None = None
    to_date: str | None = None
    growth_model: str | None = None
    harvest_age: str | None = None
    site_age: str | None = None
    site_model: str | None = None
    yield_table: Source | None = None
    series: Destination = None
    yearly: Destination = None
    chart: Destination = None


@dataclass(frozen=True, kw_only=True)
class BalanceOptions(FillingOptions):
    from_: str
    to: str
    opening: Source | None = None
    min_age: float | None = None
    gwp: str | None = None
    summary: Destination = None


@dataclass(frozen=True, kw_only=True)
class ChangeOptions(ReadingOptions):
    before: Source
    after: Source
    years: float | None = None
    match: str | None = None


@dataclass(frozen=True, kw_only=True)
class PlotsOptions(ChoosingOptions, SimulatingOptions):
    input: Source
    stands: Source | None = None
    plot_area: float | None = None
    baf: float | None = None
    min_dap: float | None = None
    code: Mapping[str, str] = _no_pairs()
    sampling: str | None = None
    visits: str | None = None
    earlier: Source | None = None
    stands_output: Destination = None
    summary: Destination = None


@dataclass(frozen=True, kw_only=True)
class CalibrateOptions(ReadingOptions):
    input: Source
    raster: str
    stands: Source
    response: str | None = None
    band: Sequence[str] = ()
    predictor: Sequence[str] = ()
    plot_area: float | None = None
    raster_date: str | None = None
    raster_crs: str | None = None
    units: Mapping[str, str] = _no_pairs()
    confidence: float | None = None
    map: Destination = None
    summary: Destination = None
    plots_output: Destination = None


@dataclass(frozen=True, kw_only=True)
class FitOptions(ShapingOptions):
    kind: str
    input: Source
    response: str | None = None
    unit: str | None = None
    covers: str | None = None
    species: str | None = None
    form: str | None = None
    base_age: str | None = None
    bias_correction: bool = False
    fraction: Mapping[str, str] = _no_pairs()
    id: str | None = None
    set: Mapping[str, str | float] = _no_pairs()
    report: Destination = None


@dataclass(frozen=True, kw_only=True)
class SummarizeOptions(ReadingOptions):
    input: Source
    by: Sequence[str] = ()
    age_class: float | None = None
    zones: Source | None = None
    zone_name: str | None = None


@dataclass(frozen=True, kw_only=True)
class ReportOptions(ReadingOptions):
    input: Source
    title: str | None = None
    by: Sequence[str] = ()
    comparison: Source | None = None
    projection: Source | None = None
    change: Source | None = None
    title_block: Mapping[str, str] = _no_pairs()
    pdf: Destination = None


@dataclass(frozen=True, kw_only=True)
class ExplainOptions(ReadingOptions):
    input: Source
    stand: str


@dataclass(frozen=True, kw_only=True)
class MapOptions(ReadingOptions):
    input: Source
    theme: str | None = None
    title: str | None = None
    paper: str | None = None
    atlas: str | None = None
    logo: str | None = None
    template: str | None = None
    dpi: int = 200
    title_block: Mapping[str, str] = _no_pairs()


@dataclass(frozen=True, kw_only=True)
class RasterOptions(ReadingOptions):
    input: Source
    cell_size: float | None = None


@dataclass(frozen=True, kw_only=True)
class ModelsOptions(Options):
    id: str | None = None
    models: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class ExampleOptions(Options):
    output: str
