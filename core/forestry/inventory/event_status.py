"""The rows of a company's log that did not happen: plans, cancelled orders and work that still waits."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from ...ground.language import some, tr
from ...ground.remarks import Remarked, Remarks
from ...ground.text import NO, YES, phrase
from ...tables.arrays import mapped
from ...tables.columns import find_column
from ...tables.layer import Layer
from ...tables.texts import read_texts
from .event_words import headers_for, is_not_done, is_of_a_plan
from .land import status_columns

State = Literal["done", "waiting", "not done"]
_STATUS = re.compile(
    r"(?!.*\b(pag|pay|fatur|invoic|financ|nota|nf|licen|segur|peric)).*\b(status|situacao|sit|prev\w* real\w*)\b"
)
_ASKS_IF_DONE = re.compile(r"(\w{2,4} )?((realizad|executad|concluid|feit|efetivad|confirmad)[oa]|done|completed)")
_ASKS_IF_CANCELLED = re.compile(r"(\w{2,4} )?((cancelad|anulad|estornad)[oa]|cancell?ed)")
_WAITING = re.compile(
    r"\b(pendente|pending|abert[oa]|open|aguard|awaiting|suspen|on hold|draft|rascunho|a fazer|to do)"
)
_DONE = re.compile(
    r"\b(realiz|real\b|execu|conclu|finaliz|encerr|fechad|feit|efetiv|confirm|apontad|colhid|ok\b|sim\b|andamento|"
    r"parcial|controlad|extint|done|complet|closed|finished|actual|progress|partial)"
)
# Whatever follows, as in `realizado conforme planejado`.
_SURELY_DONE = re.compile(r"(?!.*(cancel|anulad|estornad))(realizad|executad|concluid|finalizad|done|completed)")
# In a longer one, the word may be of something else.
_LONGEST_REMARK = 2


def statuses_in(layer: Layer, named: Mapping[str, str]) -> dict[str, str]:
    """By column, the header that says how to read it."""
    usual, plain = status_columns(layer), {name: phrase(name) for name in layer.table.columns}
    if named.get("status") == "":
        return {}
    if column := find_column(layer, named.get("status", "")):
        return {column: plain[column] if _is_a_question(plain[column]) else "status"}
    return {
        name: header
        for name, header in plain.items()
        if name in usual or _STATUS.match(header) or _is_a_question(header)
    }


def _is_a_question(header: str) -> bool:
    return bool(_ASKS_IF_DONE.fullmatch(header) or _ASKS_IF_CANCELLED.fullmatch(header))


def did_not_happen(
    layer: Layer, statuses: Mapping[str, str], columns: Mapping[str, str | None], kind: np.ndarray
) -> Remarked[np.ndarray]:
    """`columns` are those of the roles. A fire or a loss is real even while its case is open."""
    remarks, is_event = Remarks(), ~pd.isna(kind)
    states = np.array([_states(layer, *each) for each in statuses.items()], dtype=object).reshape(-1, len(layer))
    is_plan = (states == "not done").any(axis=0) | (
        (states == "waiting").any(axis=0) & ~np.isin(kind, ("fire", "loss"))
    )
    is_said_done = (states == "done").any(axis=0)
    is_plan |= ~is_said_done & (has_only_a_plan(layer, columns, "date") | has_only_a_plan(layer, columns, "area"))
    if len(rows := np.flatnonzero(is_plan & is_event)):
        message = tr(
            "{file}: rows {rows} are not used, since they are planned or cancelled.",
            file=layer.name,
            rows=layer.row_names(rows),
        )
        remarks.warn(message)
    for name, state in zip(statuses, states, strict=True):
        texts = read_texts(layer.table[name])[is_event & ~is_plan & ~is_said_done & pd.isna(state)]
        if _STATUS.match(statuses[name]) and (unknown := [each for each in pd.unique(texts) if each]):
            message = tr(
                "{file}, column '{column}': these are not known, and their events count: {names}. Write 'cancelled' "
                "on any that did not happen.",
                file=layer.name,
                column=name,
                names=some(unknown),
            )
            remarks.warn(message)
    return remarks.on(is_plan)


def has_only_a_plan(layer: Layer, columns: Mapping[str, str | None], role: str) -> np.ndarray:
    """The role's cell is empty, where the plan's column beside it is not."""
    column, found = columns[role], np.zeros(len(layer), dtype=bool)
    for name in headers_for(role, [each for each in layer.table.columns if is_of_a_plan(each)]) if column else ():
        found |= ~pd.isna(read_texts(layer.table[name])) & pd.isna(read_texts(layer.table[column]))
    return found


def _states(layer: Layer, column: str, header: str) -> np.ndarray:
    texts = read_texts(layer.table[column])
    states = mapped(texts, partial(_state_of, header=header))
    if _ASKS_IF_DONE.fullmatch(header) and not pd.isna(texts).all():
        states[pd.isna(texts)] = "waiting"
    return states


def _state_of(text: str, header: str) -> State | None:
    plain = phrase(text)
    if _ASKS_IF_CANCELLED.fullmatch(header):
        return "not done" if plain in YES else None
    if plain in YES | NO and _ASKS_IF_DONE.fullmatch(header):
        return "done" if plain in YES else "not done"
    if _SURELY_DONE.match(plain):
        return "done"
    if not (_STATUS.match(header) or _ASKS_IF_DONE.fullmatch(header)):
        return "not done" if len(plain.split()) <= _LONGEST_REMARK and is_not_done(text) else None
    if _WAITING.search(plain):
        return "waiting"
    return "not done" if is_not_done(text) else "done" if _DONE.search(plain) else None
