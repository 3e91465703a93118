"""The words for what land is used for."""

import re
from functools import lru_cache
from typing import Literal

from ...ground.text import phrase, words
from ..catalogue.vegetation import names_a_type

# `open` land has no trees as a rule, and `sealed` land never. `woody` crops and scrub have a stock that no model gives.
Use = Literal["planted", "native", "harvested", "open", "sealed", "woody"]
_WORDS: dict[Use, str] = {
    "harvested": r"colhid[oa]s?|cortad[oa]s?|corte raso|cortes rasos|pos (corte|colheita)|(em|aguardando|area de|para) "
    r"reforma|pousio|disponivel|sem (plantio|arvores)|a plantar|(aguardando|para) plantio|harvested|felled|cut|"
    r"(nao|not) plant[ae]d[oa]?s?|unplanted|(em )?preparo d[eo] (solo|terreno)|em preparo|"
    r"clear ?(cut|felled)|unstocked|fallow|cosechad[oa]s?|tala rasa|erradicad[oa]|perda total|"
    r"^(area )?(queimad[oa]|ardid[oa]|burnt)$",
    "sealed": r"estradas?|carreador(es)?|aceiros?|caminhos?|rodovias?|ferrovias?|vias?|rede viaria|roads?|tracks?|"
    r"firebreaks?|agua|aguas|rios?|corregos?|lagos?|lagoas?|represas?|acudes?|barrage(m|ns)|albufeiras?|reservatorios?|"
    r"hidrografia|hidricos?|water|rivers?|lakes?|ponds?|reservoirs?|sede|benfeitorias?|edificac\w+|edificad\w+|"
    r"edificios?|construc\w+(?! civil)\b|infra ?estruturas?|instalac\w+|patios?|viveiros?|urban[oa]?s?|"
    r"buildings?|built|infrastructure|linhas? de (transmissao|energia)|rede eletrica|servidao|"
    r"power ?lines?|artificializad\w+|"
    r"cascalheiras?|jazidas?|pedreiras?|mineracao|quarry|afloramentos?|rochas?|solo exposto|bare|improdutivos?|"
    r"urbanizadas?|nao vegetadas?|sem vegetacao|praias?|dunas?",
    "native": r"apps?|rl|reservas?|reserve|rppn|preservacao|conservacao|conservation|nativ[aoe]s?|autoctones?|"
    r"natural|naturais|remanescentes?|matas?|riparian|ripicolas?|montados?|(pastagem|pasto|campo) (nativ|natural)\w*|"
    r"vegetacao|formacao (florestal|savanica|campestre)",
    "open": r"pastos?|pastage(m|ns)|pecuaria|pastures?|grazing|agricultura|agricolas?|agropecuaria|lavouras?|soja|"
    r"milho|cana|culturas? (anua|temporaria|ciclica)\w+|agriculture|cropland|crops?|arable|pradera",
    "woody": r"pomar(es)?|oliva(l|is)|vinhas?|cafe|citros|orchards?|vineyards?|matos|scrub|shrubland|agrofloresta\w*|"
    r"incultos?|(agros+)?silv[io]pastor\w+|agros+ilv\w+|saf|ilpf",
    "planted": r"plantios?|plantad[oa]s?|plantac\w+|reflorestamentos?|silvicultura|talh(ao|oes)|producao|produtiv[oa]|"
    r"comercial|implantacao|reforma|rebrota|conducao|talhadia|povoamentos?|planted|plantations?|"
    r"exoticas?|"
    r"(floresta|florestas|mata) (plantadas?|de (eucalipto|pinus|pinheiro))|eucalipt\w+|eucalypt\w*|pinus|pinha(l|is)|"
    r"pinheiros?|pine",
}
_PATTERNS = {use: re.compile(rf"(?<!nao )(?<!not )(?<!sem )(?<!ser )\b({words})\b") for use, words in _WORDS.items()}
# Before a word for land with no trees, these change nothing; any other word may, as in `bordadura de estrada`.
_LEAD = re.compile(
    r"((\w{1,3}|\d+|areas?|outras|outros|faixas?|corpos?|massas?|cursos?|espelho|laminas?|recursos?|territorios?|"
    r"tecido|zonas?|classe|other|main|forest) )*"
)
_NOT_YET_CUT = re.compile(
    r"\b(previst|parcial|planejad|programad|futur|planned|partly|partial|awaiting (harvest|clear|fell)|"
    r"(aguardando|para|p) (o |a )?(corte|colheita|abate)|a ser (cort|colh))"
)
_NOT_INTACT = re.compile(
    r"\b(nao|sem|fora|not|non|ex)\b|\b(desmat|desflorest|supress|suprim|antrop|consolidad|recompor)"
)
_WITH_TREES = re.compile(r"\b(arboriz|arvores|sujos?\b|sujas?\b|wooded|trees|com (eucal|pin[uh]|sobr|azinh|carvalh))")


@lru_cache(maxsize=4096)
def use_of(text: str) -> Use | None:
    """The first word decides, as in `estrada do plantio`. None where none is known."""
    plain = phrase(text)
    found = {use: match for use, pattern in _PATTERNS.items() if (match := pattern.search(plain))}
    if "harvested" in found:
        return "planted" if _NOT_YET_CUT.search(plain) else "harvested"
    first = min(found, key=lambda use: (found[use].start(), -found[use].end()), default=None)
    if first in ("sealed", "open") and _LEAD.fullmatch(plain[: found[first].start()]):
        is_mosaic = first == "open" and bool(found.keys() & {"woody", "native"})
        return "woody" if is_mosaic or _WITH_TREES.search(plain) else first
    is_named = names_a_type(text) and plain not in ("floresta", "forest")
    if first == "native" or (is_named and first not in ("planted", "woody")):
        if "planted" in found and "exotic" in plain:
            return "planted"
        is_grazed = "open" in found and not _PATTERNS["native"].fullmatch(plain)
        # A reserve that was cleared or is under pasture is neither intact nor surely bare.
        return "woody" if is_grazed or _NOT_INTACT.search(plain) else "native"
    return None if first in ("sealed", "open") else first


def is_coppice(text: str) -> bool:
    return bool(set(words(text)) & {"rebrota", "brotacao", "conducao", "talhadia", "coppice"})
