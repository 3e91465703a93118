"""The measured accuracy of the built-in models. `make accuracy` writes it, with docs/accuracy.md."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import TypedDict


class AccuracyRow(TypedDict):
    model: str
    # trees or plots.
    tested_on: str
    data: str
    # in, out or all: of the model's range.
    part: str
    count: int
    # The model was fitted on this data.
    own: bool
    bias_pct: float
    rmse_pct: float
    # Whether the 90 % interval held the true total. None for growth.
    covered: bool | None


FILE = Path(__file__).with_name("accuracy.json")


def accuracy_of(models: Collection[str]) -> list[AccuracyRow]:
    return [row for row in json.loads(FILE.read_text(encoding="utf-8")) if row["model"] in models]
