"""Writes the reference pages in docs/ from the declarations. With --check, fails if they are out of date."""

import sys
from pathlib import Path

from standcarbon.core.commands import COMMANDS
from standcarbon.core.commands.declarations.option import Option
from standcarbon.core.commands.declarations.reporting import MAP
from standcarbon.core.forestry.catalogue.library import Catalogue
from standcarbon.core.forestry.catalogue.vegetation import native_stocks
from standcarbon.core.ground.codes import CODES, STATUS_NAMES
from standcarbon.core.ground.fields import GROUPS
from standcarbon.core.ground.variables import VARIABLES
from standcarbon.core.presenting.document import Block, Heading, Table, Text, to_markdown
from standcarbon.core.presenting.model_pages import reference

DOCS = Path(__file__).parent.parent / "docs"


def models() -> list[Block]:
    catalogue = Catalogue()
    species = [
        [
            each.key,
            each.name,
            ", ".join((*each.epithets, *each.names, *each.codes)),
            ", ".join(model.id for model in catalogue.automatic(catalogue.species.find(each.key))),
        ]
        for each in catalogue.species.by_key.values()
    ]
    overview, *details = reference(catalogue)
    intro = Text("[Method](method.md) shows how each model leads to carbon.")
    table = Table(["Key", "Species", "Also recognised", "Automatic choice, in order"], species, code_columns=(0,))
    stocks = [[biome, *stock] for biome, listed in native_stocks().items() for stock in listed]
    header = ["Biome", "Code", "Type", "States", "Above", "Below", "Dead wood", "Litter"]
    source = Text(
        "`mcti2020`: t C/ha of intact vegetation in Brazil's Fourth National Inventory (MCTI 2020), for `--fill`."
    )
    return [
        intro,
        overview,
        Heading("Species"),
        table,
        *details,
        Heading("Default stocks"),
        source,
        Table(header, stocks),
    ]


def fields() -> list[Block]:
    variables = [
        [
            each.name,
            f"{each.caption}. {each.help}",
            "{:g} – {:g}".format(*each.plausible) if each.kind == "number" else "",
            "; ".join(filter(None, (each.aliases, each.weak_aliases))),
        ]
        for each in VARIABLES.values()
    ]
    blocks: list[Block] = [
        Heading("Input variables"),
        Text("Names after a semicolon count only where no column has one of those before it."),
        Table(["Variable", "Meaning", "Plausible", "Column names"], variables, code_columns=(0,)),
    ]
    for command, group in GROUPS.items():
        rows = [[each.name, each.label, each.unit] for each in group]
        blocks += [Heading(f"Result fields: {command}"), Table(["Field", "Meaning", "Unit"], rows, code_columns=(0,))]
    codes = [[name, STATUS_NAMES[code.severity], code.meaning] for name, code in CODES.items()]
    return [
        *blocks,
        Heading("Codes in c_notes"),
        Text("Notes read `code(detail); code(detail)`, the gravest first. The gravest sets `c_status`."),
        Table(["Code", "Status", "Meaning"], codes, code_columns=(0,)),
    ]


def _row(option: Option) -> list[str]:
    choices = f" Values: {', '.join(option.choices)}." if option.kind == "choice" else ""
    default = f" Default: {option.default}." if option.default is not None else ""
    return [
        option.flag,
        "" if option.shell_only else option.name.upper(),
        f"{option.label}. {option.help}{choices}{default}",
    ]


def commands() -> list[Block]:
    header = ["Shell", "Toolbox", "Meaning"]
    everywhere = [option for command in COMMANDS.values() for option in command.options]
    common = list(
        dict.fromkeys(o for o in everywhere if everywhere.count(o) > 2 and not o.positional and not o.is_output)
    )
    blocks: list[Block] = [
        Text(
            "Each command is `standcarbon NAME` in a shell, `standcarbon:NAME` in the toolbox, and "
            "`standcarbon.standalone.NAME` in Python, where `--age-unit` is the keyword `age_unit`. The toolbox has "
            "a picker for each variable (`FIELD_DAP`) and a box for each factor (`DENSITY`). Map sheets "
            "need QGIS: see [Maps and reports](reports.md)."
        ),
        Text(
            "Exit status: 0 when the result is written; 1 when no stand could be estimated, any failed under "
            "`--strict`, or a batch skipped a bad file; 2 for a refusal."
        ),
        Heading("Shared options"),
        Table(header, [_row(option) for option in common], code_columns=(0, 1)),
    ]
    for command in (*COMMANDS.values(), MAP):
        own = [_row(option) for option in command.options if option not in common]
        blocks += [
            Heading(command.name + ("" if command.module else " (toolbox only)")),
            Text(command.help),
            Table(header, own, code_columns=(0, 1)),
        ]
        blocks.append(Text("Shared options: " + ", ".join(f"`{o.flag}`" for o in command.options if o in common) + "."))
        if command.numbers:
            blocks.append(Text("Toolbox outputs: " + ", ".join(f"`{name.upper()}`" for name in command.numbers) + "."))
    return blocks


def main() -> int:
    pages = {
        "models": ("Models", models()),
        "fields": ("Fields and codes", fields()),
        "commands": ("Commands", commands()),
    }
    stale = []
    for name, (title, blocks) in pages.items():
        text = f"# {title}\n\n<!-- Generated by `make docs`. -->\n\n{to_markdown(blocks)}"
        path = DOCS / f"{name}.md"
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
        elif not path.exists() or path.read_text(encoding="utf-8") != text:
            stale.append(path.name)
    if stale:
        print(f"Out of date: {', '.join(stale)}. Run `make docs`.")
    return len(stale)


if __name__ == "__main__":
    sys.exit(main())
