"""The words for what happens to a stand, and for the columns of a table of events."""

import re
from collections.abc import Sequence

from ...ground.text import words

_KINDS = {
    "thinning": r"desbast\w*|thin(ned|ning)?|raleos?|claras?|corte (seletivo|parcial)|colheita (seletiva|parcial)|"
    r"selective \w+",
    "fire": r"fogos?|incendi\w+|queima\w*|ardid\w+|(wild)?fires?|burn(s|t|ed)?|fuego",
    "loss": r"perdas?|loss(es)?|vento\w*|vendava(l|is)|tempestades?|storms?|wind\w*|geadas?|frost|secas?|drought|"
    r"pragas?|pests?|doencas?|diseases?|mortalidade|mortality|furtos?|roubos?|theft|supressao|desmatamento|"
    r"deforestation|sinistros?|inundac\w+|flood\w*|granizo|hail|erradicacao",
    "harvest": r"colheitas?|colhid[oa]|cortes?|cortad[oa]|abates?|harvest\w*|fell(ed|ing)|clear ?(cut|fell)\w*|cut|"
    r"cosecha|tala",
    "planting": r"plantios?|plantad[oa]|plantac\w+|implantacao|reforma|rebrota|brotacao|conducao|talhadia|"
    r"rearborizacao|arborizacao|(re)?plant(ed|ing)|coppice",
    "bought": r"compras?|comprad[oa]|aquisicao|adquirid[oa]|bought|purchased?|acquired|acquisition|land in",
    "sold": r"vendas?|vendid[oa]|alienacao|devolucao|devolvid[oa]|sold|sale|land out",
}
_PATTERNS = {kind: re.compile(rf"\b({text})\b") for kind, text in _KINDS.items()}
KINDS = tuple(_KINDS)
LOSSES = ("harvest", "thinning", "fire", "loss")
# Plans, work that prevents a loss, and trade in anything but the land.
_NO_EVENT = re.compile(
    r"\b(previst|planejad|programad|planned|cancel|preven|control|combate|prescri|monitor|aceiro|enriquec|pre\b|pos\b|nao\b|"
    r"sem\b|no\b(?! talhao))|\b(vend|sale|sold|compr)\w* (de |da |of )?(madeira|lenha|mudas?|timber|wood)"
)

# From the surest name to the least sure.
_HEADERS = {
    "date": (
        r"(data|date|dt|fecha)( d[aoe]| of)?( evento| event| ocorrencia| operacao)?|event date",
        r".*\b(data|date|dt|dh|fecha|dia|day)\b.*|(data|dt|dh)\w+",
    ),
    "kind": (
        r"kind|events?|eventos?|tipo( d[eo])? (evento|ocorrencia|operacao)|event (type|kind)",
        r"tipo|type|operacao|operation|ocorrencia|atividade|activity|movimento",
    ),
    "share": (
        r"(share|fraction|fracao|proporcao|percent\w*|porcent\w*|perc|pct|intensidade|intensity|mortalidade|mortality)"
        r"\b.*",
        r".*\b(pct|perc|percent\w*|share)\b.*|parte",
    ),
    "area": (
        r"(area|ha|hectares) (afe[c]?t|atingid|queimad|ardid|colhid|cortad|vendid|comprad|perdid|do evento|evento|"
        r"affected|burn|harvested|lost).*|(affected|burnt|burned|harvested|event) (area|ha).*",
        r"(area|hectares?|ha|superficie)( em| in)?( ha| hectares| m2)?",
    ),
}


def kind_of_event(text: str) -> str | None:
    """A cause comes before its effect: `perda por incêndio` is a fire, and `corte de desbaste` a thinning."""
    plain = " ".join(words(text))
    found = [kind for kind, pattern in _PATTERNS.items() if pattern.search(plain)]
    if not found or _NO_EVENT.search(plain):
        return None
    # The harvest of a burnt or fallen stand is a harvest.
    return "harvest" if found[0] != "thinning" and _PATTERNS["harvest"].match(plain) else found[0]


def headers_for(role: str, headers: Sequence[str]) -> list[str]:
    """Those that name it best."""
    plain = {name: " ".join(words(name.replace("%", " pct "))) for name in headers}
    found = ([name for name in headers if re.fullmatch(pattern, plain[name])] for pattern in _HEADERS[role])
    return next(filter(None, found), [])
