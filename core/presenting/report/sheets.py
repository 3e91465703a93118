"""The sheets of the report as a workbook."""

from functools import partial

from ...files.workbook import Sheet
from ...forestry.inventory.columns import recorded_mapping
from ...forestry.stock.stored import Result
from ...ground.codes import CODES, STATUS_NAMES, meaning
from ...ground.fields import CHANGE, FIELDS, FOOTINGS, LAND_CLASSES, PARTS, STATUSES
from ...ground.language import tr
from ...ground.variables import PER_STAND, VARIABLES, Variable
from ...tables.arrays import ColumnValues, mapped, table_of
from ..document import Block, Bullets, Cards, Form, Heading, Table, Text
from ..layer_style import reading_order
from ..stock_lines import part_name


def sheet_of(name: str, blocks: list[Block], rounded: bool = False) -> Sheet:
    sheet = Sheet(name, [], set(), rounded)
    for block in blocks:
        if isinstance(block, Heading):
            sheet.rows += [[]] * bool(sheet.rows and sheet.rows[-1])
            sheet.titles.add(len(sheet.rows))
        if isinstance(block, Table):
            sheet.headings.add(len(sheet.rows))
            sheet.rows += [block.header, *block.rows, []]
        elif isinstance(block, Cards):
            sheet.rows += [[f"{label}: {value}"] for value, label in block.items]
        elif isinstance(block, Form):
            sheet.rows += [[], *map(list, block.items), []]
        elif isinstance(block, (Heading, Text, Bullets)):
            sheet.rows += [[text] for text in (block.items if isinstance(block, Bullets) else [block.text])]
    return sheet


def _column_meanings(result: Result) -> dict[str, tuple[str, str, str]]:
    """By column, in the order to read them: its heading, its unit, and what it is."""
    known = FIELDS | {field.name: field for field in CHANGE * result.layer.is_change}
    entries = recorded_mapping(result.layer).get("columns", {})
    read_as = {entry["kept_as"] or entry["column"]: (VARIABLES[name], entry["unit"]) for name, entry in entries.items()}
    meanings = {}
    for name in reading_order(result.layer):
        if name in known:
            meanings[name] = (known[name].caption, tr(known[name].unit), tr("A figure of the result."))
        elif name in read_as:
            variable, unit = read_as[name]
            unit = _unit_name(variable, (result.age_unit if variable.name == "age" else None) or unit)
            label = tr("{name}, as read", name=tr(variable.label)) if variable.name == "volume" else tr(variable.label)
            heading = f"{label} ({unit})" if unit else label
            meanings[name] = (
                heading,
                unit,
                f"{tr('An input, read as {name}.', name=variable.name)} {tr(variable.help)}",
            )
        else:
            meanings[name] = (name, "", tr("A column of the input that was not used."))
    return meanings


def _unit_name(variable: Variable, unit: str) -> str:
    """`unit` is a header's, in letters and digits only."""
    factor = variable.units.get(unit, 1)
    if factor == 1:
        return tr(variable.unit)
    if variable.name == "age":
        return tr("months") if factor > 1 / 20 else tr("days")
    return tr("a total") if factor == PER_STAND else unit.replace("kgm3", "kg/m³").replace("2", "²")


def stands_sheet(result: Result) -> Sheet:
    meanings, table = _column_meanings(result), result.layer.table
    words = {"c_status": STATUSES, "c_basis": FOOTINGS, "c_land": LAND_CLASSES, "c_part": PARTS}
    columns: dict[str, ColumnValues] = {name: table[name] for name in meanings}
    columns |= {
        name: mapped(result.texts(name), partial(part_name, names=words[name])) for name in words if name in table
    }
    sheet = Sheet.of(tr("Stands"), table_of(columns), rounded=True)
    sheet.rows[0] = [heading for heading, _, _ in meanings.values()]
    return sheet


def dictionary(result: Result) -> list[Block]:
    fields = [[heading, name, unit, text] for name, (heading, unit, text) in _column_meanings(result).items()]
    used = {code for notes in result.notes for code, _ in notes}
    codes = [
        [code, tr(STATUSES[STATUS_NAMES[entry.severity]]), "", meaning(code)]
        for code, entry in CODES.items()
        if code in used
    ]
    return [
        Table([tr("Column"), tr("Field"), tr("Unit"), tr("Meaning")], fields),
        Table([tr("Code"), tr("Status"), "", tr("Meaning")], codes),
    ]
