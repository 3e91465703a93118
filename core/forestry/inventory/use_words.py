"""The words for what land is used for."""

import re
from functools import lru_cache
from typing import Literal

from ...ground.text import words
from ..catalogue.vegetation import names_a_type

# `open` land has no trees as a rule, and `sealed` land never. `woody` crops and scrub have a stock that no model gives.
Use = Literal["planted", "native", "harvested", "open", "sealed", "woody"]
_WORDS: dict[Use, str] = {
    "harvested": r"colhid[oa]s?|cortad[oa]s?|corte raso|cortes rasos|pos (corte|colheita)|(em|aguardando|area de|para) "
    r"reforma|pousio|disponivel|sem (plantio|arvores)|a plantar|(aguardando|para) plantio|harvested|felled|cut|"
    r"clear ?(cut|felled)|unstocked|fallow|cosechad[oa]s?|tala rasa",
    "sealed": r"estradas?|carreador(es)?|aceiros?|caminhos?|rodovias?|ferrovias?|vias?|rede viaria|roads?|tracks?|"
    r"firebreaks?|agua|aguas|rios?|corregos?|lagos?|lagoas?|represas?|acudes?|barrage(m|ns)|albufeiras?|reservatorios?|"
    r"hidrografia|hidricos?|water|rivers?|lakes?|ponds?|reservoirs?|sede|benfeitorias?|edificac\w+|edificad\w+|"
    r"edificios?|construc\w+|infra ?estruturas?|instalac\w+|patios?|viveiros?|urban[oa]?s?|artificializad\w+|"
    r"buildings?|built|infrastructure|linhas? de (transmissao|energia)|rede eletrica|servidao|power ?lines?|"
    r"cascalheiras?|jazidas?|pedreiras?|mineracao|quarry|afloramentos?|rochas?|solo exposto|bare|improdutivos?",
    "native": r"apps?|rl|reservas?|reserve|rppn|preservacao|conservacao|conservation|nativ[aoe]s?|autoctones?|"
    r"natural|naturais|remanescentes?|matas?|riparian|ripicolas?|montados?|(pastagem|pasto|campo) (nativ|natural)\w*",
    "open": r"pastos?|pastage(m|ns)|pecuaria|pastures?|grazing|agricultura|agricolas?|agropecuaria|lavouras?|soja|"
    r"milho|cana|culturas? (anua|temporaria)\w+|agriculture|cropland|crops?|arable|pradera",
    "woody": r"pomar(es)?|oliva(l|is)|vinhas?|cafe|citros|orchards?|vineyards?|matos|scrub|shrubland|agrofloresta\w*",
    "planted": r"plantios?|plantad[oa]s?|plantac\w+|reflorestamentos?|silvicultura|talh(ao|oes)|producao|produtiv[oa]|"
    r"comercial|implantacao|reforma|rebrota|conducao|talhadia|povoamentos?|planted|plantations?|"
    r"(floresta|florestas|mata) (plantadas?|de (eucalipto|pinus|pinheiro))|eucalipt\w+|eucalypt\w*|pinus|pinha(l|is)|"
    r"pinheiros?|pine",
}
_PATTERNS = {use: re.compile(rf"(?<!nao )(?<!not )(?<!sem )(?<!ser )\b({words})\b") for use, words in _WORDS.items()}


@lru_cache(maxsize=4096)
def use_of(text: str) -> Use | None:
    """The first word decides, as in `estrada do plantio`. None where none is known, or they disagree."""
    plain = " ".join(words(text))
    found = {use: match for use, pattern in _PATTERNS.items() if (match := pattern.search(plain))}
    if "harvested" in found:
        return "harvested"
    if not found:
        return "native" if names_a_type(text) and plain not in ("floresta", "forest") else None
    first = min(found, key=lambda use: (found[use].start(), -found[use].end()))
    if first == "native" and "open" in found and found["open"].start() >= found["native"].end():
        # A reserve under pasture is neither intact nor surely bare.
        return "woody"
    return first


def is_coppice(text: str) -> bool:
    return bool(set(words(text)) & {"rebrota", "brotacao", "conducao", "talhadia", "coppice"})
