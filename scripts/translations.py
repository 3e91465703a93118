"""Keeps i18n/pt.po in step with the source, and compiles it. With --check, fails on any untranslated text."""

import ast
import io
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from string import Formatter

from babel.messages import Catalog, mofile, pofile

ROOT = Path(__file__).parent.parent
SOURCE, COMPILED = ROOT / "i18n/pt.po", ROOT / "i18n/pt.mo"


def texts() -> Iterator[str]:
    for path in sorted(path for folder in ("core", "plugin", "standalone") for path in (ROOT / folder).rglob("*.py")):
        calls = (node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call))
        marked = (call.args[0] for call in calls if getattr(call.func, "id", None) in ("tr", "N_"))
        yield from (str(text.value) for text in marked if isinstance(text, ast.Constant))
    for path in sorted((ROOT / "core/forestry/catalogue/models").glob("*.toml")):
        model = tomllib.loads(path.read_text(encoding="utf-8"))
        yield from (model["name"], model["citation"], *model.get("assumptions", []))
        yield from (text for correction in model.get("corrections", []) for text in correction.values())


def placeholders(text: str) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def main() -> int:
    with SOURCE.open("rb") as file:
        old = pofile.read_po(file)
    dates = {"creation_date": old.creation_date, "revision_date": old.creation_date}
    new = Catalog("pt", project="Stand Carbon", header_comment="", fuzzy=False, **dates)  # type: ignore[arg-type]
    new.last_translator = new.language_team = "Stand Carbon contributors"
    new.msgid_bugs_address = "standcarbon@example.org"
    faults = []
    for text in dict.fromkeys(texts()):
        translation = str(getattr(old.get(text), "string", ""))
        new.add(text, translation).flags.clear()
        if not translation or placeholders(translation) != placeholders(text):
            faults.append(f"Untranslated, or with other placeholders: {text}")
    source, compiled = io.BytesIO(), io.BytesIO()
    pofile.write_po(source, new, width=120, no_location=True, sort_output=True)
    mofile.write_mo(compiled, new)
    if "--check" not in sys.argv:
        SOURCE.write_bytes(source.getvalue())
        COMPILED.write_bytes(compiled.getvalue())
    elif pairs(new) != pairs(old) or pairs(new) != pairs(mofile.read_mo(io.BytesIO(COMPILED.read_bytes()))):
        faults.append("i18n/ is out of date. Run `make translations`.")
    print("\n".join(faults), end="\n" * bool(faults))
    return bool(faults)


def pairs(catalog: Catalog) -> dict[object, object]:
    return {message.id: message.string for message in catalog if message.id}


if __name__ == "__main__":
    sys.exit(main())
