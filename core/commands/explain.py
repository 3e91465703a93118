"""The `explain` command."""

import difflib
import re

import numpy as np

from ..forestry.stock.stored import Result
from ..ground.errors import InputError
from ..ground.language import some, tr
from ..presenting.document import to_html, to_lines, to_rich_text
from ..presenting.explanation import explanation, together
from ..tables.keys import key_of, keys_of
from .declarations.typed import ExplainOptions
from .job import Job, Outcome
from .steps.results import read_result
from .steps.reworking import rework_stand

_MOST_ROWS = 10


def run(job: Job, options: ExplainOptions) -> Outcome:
    result = read_result(job, options.input, "input", options)
    rows = _rows_named(result, options.stand)
    blocks = together(result, rows) if len(rows) > 1 else []
    blocks += [
        block for row in rows[:_MOST_ROWS] for block in explanation(result, row, *rework_stand(job, result, row))
    ]
    page = to_html(tr("One stand, step by step"), blocks, result.layer.name) if options.output else None
    return Outcome({"output": page}, summary=to_lines(blocks), details=to_rich_text(blocks))


def _rows_named(result: Result, name: str) -> list[int]:
    """By its number as #3, its whole label, or its id alone. A stand may have several rows."""
    if re.fullmatch(r"#\d{1,9}", name) and 0 < int(name[1:]) <= len(result):
        return [int(name[1:]) - 1]
    labels, wanted = result.labels(), [key_of(part.strip()) for part in name.split("/")]
    rows = np.flatnonzero(keys_of([result.readings["id"]]) == key_of(name)).tolist()
    rows = rows or [
        row for row, label in enumerate(labels) if [key_of(part.strip()) for part in label.split("/")] == wanted
    ]
    if len(found := list(dict.fromkeys(labels[rows]))) == 1:
        return rows
    near = found or difflib.get_close_matches(name, labels[:20_000].tolist(), 3) or labels[:3].tolist()
    message = tr(
        "{file} has no single stand '{name}'. Try: {names}.", file=result.layer.name, name=name, names=some(near)
    )
    raise InputError(message)
