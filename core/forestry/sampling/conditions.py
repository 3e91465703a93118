"""What the condition codes of a field sheet mean."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...ground.errors import wrong_value
from ...ground.language import some, tr
from ...ground.option_names import option_name
from ...ground.remarks import Remarked, Remarks
from ...tables.keys import key_of
from ..inventory.shape.condition_words import CLASSES, MEANINGS


def classify(codes: np.ndarray, dap: np.ndarray, given: Mapping[str, str]) -> Remarked[np.ndarray]:
    """Each row's class, "unknown", or None where it has no code. `given` is the user's meaning of a code."""
    remarks = Remarks()
    which, distinct = pd.factorize(codes)
    meanings = dict(MEANINGS)
    marked = np.array([*(key_of(code) == "d" for code in distinct), False])[which] & (dap > 0)
    # D is dominant in Brazil and dead in English; dominant trees are the thick ones.
    if not marked.any() or dap[marked].mean() < dap[dap > 0].mean():
        del meanings["d"]
    # Among letters that are not known, M may as well be má or média.
    if any(
        len(key := key_of(code)) == 1 and key.isalpha() and key not in MEANINGS and code not in given
        for code in distinct
    ):
        meanings = {
            word: meaning for word, meaning in meanings.items() if len(word) > 1 or meaning not in ("dead", "gap")
        }
    for code, meaning in given.items():
        if key_of(str(meaning)) not in (*CLASSES, *MEANINGS):
            raise wrong_value(option_name("code", code, str(meaning)), CLASSES)
        meanings[key_of(code)] = MEANINGS.get(key_of(str(meaning)), key_of(str(meaning)))
    found = [meanings.get(key_of(code), "unknown") for code in distinct]
    counts = Counter(which.tolist())
    listed = {code: f"{code} = {found[i]} ({counts[i]})" for i, code in enumerate(distinct)}
    if listed:
        remarks.say(tr("Condition codes: {codes}.", codes=some(list(listed.values()), 40)))
    if unknown := [code for code, meaning in zip(distinct, found, strict=True) if meaning == "unknown"]:
        message = tr(
            "Unknown condition codes, counted as live where they have a diameter: {codes}. Map them with "
            "--code in the plots command, as CODE=live, dominant, broken, dead or gap.",
            codes=some(unknown),
        )
        remarks.warn(message)
    return remarks.on(np.array([*found, None], dtype=object)[which])
