"""The words for what happens to a stand, and for the columns of a table of events."""

import re
from collections.abc import Sequence

from ...ground.text import words
from .use_words import use_of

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
# Plans, work that prevents a loss, other operations, and trade in anything but the land.
_NO_EVENT = re.compile(
    r"\b(previst|planejad|programad|planned|cancel|preven|control|combate|prescri|monitor|aceiro|enriquec|pre\b|pos\b|"
    r"nao\b|sem\b|no\b(?! talhao)|risco|risk|brigad|contra\b|against|adub|fertili|irriga|aplica|pulveriz|herbic|"
    r"capina|rocada|preparo|baldeio|transporte|carregamento|residuos?\b|slash)|"
    r"\b(vend|sale|sold|compr)\w* (de |da |of )?(madeira|lenha|mudas?|timber|wood)"
)
_ANY_KIND = re.compile(rf"\b({'|'.join(_KINDS.values())})\b")
_REMARK = re.compile(r" [-–] |[(\[;:,/]")
_HARMLESS = re.compile(
    r"\w{1,2}|\d\w*|d[ao]s|por|com|para|the|and|apos|after|inicio|fim|termino|start|end|data|date|operacao|"
    r"primeir[oa]|segund[oa]|terceir[oa]|ultim[oa]|first|second|nov[oa]|new|ras[oa]|fina(l|is)|total|parcial|partial|"
    r"(semi)?mecani\w+|mechani\w+|manual|motos+er+as?|harvester|feller|buncher|propri[oa]|terceiriz\w+|terceiros|"
    r"antecipad[oa]|realizad[oa]|concluid[oa]|executad[oa]|salvamento|salvage|sanitari[oa]|extraordinari[oa]|"
    r"florest\w+|forest|madeira|lenha|timber|wood|arvores|trees|mudas|clona(l|is)|teca|teak|stand|rotacao|rotation|ciclo|"
    r"areas?|terras?|land|fazendas?|farm|imove(l|is)|propriedades?|herdade|arrendamento|contrato|parte"
)

# From the surest name to the least sure.
_HEADERS = {
    "date": (
        r"(data|date|dt|fecha)( d[aoe]| of)?( evento| event| ocorrencia| operacao)?|(event|fire|burn) ?date",
        r".*\b(data|date|dt|dh|fecha|dia|day)\b.*|(data|dt|dh)\w+|\w+(?<!up)date",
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
    kind = "harvest" if found[0] != "thinning" and _PATTERNS["harvest"].match(plain) else found[0]
    # What follows a dash or a bracket is a remark, such as the crew's name.
    name = next(filter(_ANY_KIND.search, (" ".join(words(part)) for part in _REMARK.split(text))), plain)
    return kind if kind in ("thinning", "fire", "loss") or _is_of_the_stand(name) else None


def _is_of_the_stand(name: str) -> bool:
    """Companies name every operation after a planting or a cut, as in `adubação de plantio` or `corte de cipós`."""
    return all(_HARMLESS.fullmatch(word) or use_of(word) == "planted" for word in _ANY_KIND.sub(" ", name).split())


def kind_in_file_name(name: str) -> str | None:
    """It may hold any other words, such as the farm's name."""
    is_no_event = _NO_EVENT.search(" ".join(words(name)))
    return None if is_no_event else kind_of_event(name) or next(filter(None, map(kind_of_event, words(name))), None)


def headers_for(role: str, headers: Sequence[str]) -> list[str]:
    """Those that name it best."""
    plain = {name: " ".join(words(name.replace("%", " pct "))) for name in headers}
    found = ([name for name in headers if re.fullmatch(pattern, plain[name])] for pattern in _HEADERS[role])
    return next(filter(None, found), [])
