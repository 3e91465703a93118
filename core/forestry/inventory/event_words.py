"""The words for what happens to a stand, and for the columns of a table of events."""

import re
from collections.abc import Sequence

from ...ground.language import N_, tr
from ...ground.text import fold, phrase, words
from .use_words import use_of

_KINDS = {
    "thinning": r"desbast\w*|thin(ned|ning)?|raleos?|claras?|corte (seletivo|parcial)|colheita (seletiva|parcial)|"
    r"selective \w+",
    "fire": r"fogos?|incendi\w+|queima\w*|ardid\w+|(wild)?fires?|burn(s|t|ed)?|fuego",
    "loss": r"perdas?|loss(es)?|vento\w*|vendava(l|is)|tempestades?|storms?|wind\w*|geadas?|frost|secas?|drought|"
    r"pragas?|pests?|doencas?|diseases?|mortalidade|mortality|furtos?|roubos?|theft|supressao|desmatamento|"
    r"deforestation|sinistros?|inundac\w+|flood\w*|granizo|hail|erradicacao|alagamento|deficit hidrico",
    "harvest": r"colheitas?|colhid[oa]|cortes?|cortad[oa]|abates?|harvest\w*|fell(ed|ing)|clear ?(cut|fell)\w*|cut|"
    r"cosecha|tala|derrubada|exploracao florestal",
    "planting": r"plantios?|plantad[oa]|plantac\w+|implantacao|reforma|rebrota|brotacao|conducao|talhadia|"
    r"rearborizacao|arborizacao|reflorestamento|reflorestacao|(re)?plant(ed|ing)|coppice",
    "bought": r"compras?|comprad[oa]|aquisicao|adquirid[oa]|bought|purchased?|acquired|acquisition|land in",
    "sold": r"vendas?|vendid[oa]|alienacao|devolucao|devolvid[oa]|sold|sale|land out",
}
_PATTERNS = {kind: re.compile(rf"\b({text})\b") for kind, text in _KINDS.items()}
KINDS = tuple(_KINDS)
_NAMES = (N_("thinning"), N_("fire"), N_("loss"), N_("harvest"), N_("planting"), N_("bought"), N_("sold"))
LOSSES = ("harvest", "thinning", "fire", "loss")
_ANY_KIND = re.compile(rf"\b({'|'.join(_KINDS.values())})\b")
_NOT_DONE = re.compile(
    r"\b(previst|(re)?(planejad|programad|scheduled)|planead|planned|cancel|anulad|pendente|pending|adiad|"
    r"postponed|estornad|excluid|(a|nao|not) (realiz|execut|inici|done|started))"
)
# Work that prevents a loss or comes before or after one, and trade in anything but the land.
_NO_EVENT = re.compile(
    r"\b(preven|control|combate|prescri|monitor|aceiro|enriquec|pre\b|pos\b|sem\b|no\b(?! talhao)|residuos?\b|slash|"
    r"nao\b|sobrantes|corte de (rebrota|brot)|desbaste de (brot|varas))|"
    r"\b(vend|sale|sold|compr)\w* (de |da |of )?(madeira|lenha|mudas?|timber|wood)"
)
# A cut that picks these out is no clear cut.
_SOME_TREES = re.compile(r"\bsec[oa]s\b|\b(arvores|pinheiros|eucaliptos) (queimad|ardid)|\bburn(t|ed) trees")
_SALVAGE = re.compile(r"\b(salva(mento|dos|ge)|sanita\w+)\b")
_CAUSE = f"({_KINDS['fire']}|{_KINDS['loss']})"
_NAMES_OF_SALVAGE = re.compile(
    rf"salvage( logging)?|salvamento( de madeira( \w+)?)?|(colheita|corte|abate) pos {_CAUSE}|"
    rf"post {_CAUSE} (harvest\w*|logging|salvage( logging)?)|"
    r"(colheita|corte|retirada|remocao|extracao) de madeira (tombada|caida|quebrada|queimada|ardida)"
)
# A remark in brackets, and work that goes with a cut or a planting.
_BESIDE = re.compile(
    r"[(\[].*|(\+|\b(e|com|and)\b) *(rechega|baldeio|extrac|processam|tracam|descasc|arraste|transp|aduba|irriga|"
    r"(hidro)?gel).*"
)
_HARMLESS = re.compile(
    r"\w{1,2}|\d\w*|d[ao]s|por|com|para|the|and|apos|after|inicio|fim|termino|start|end|data|date|operacao|"
    r"primeir[oa]|segund[oa]|terceir[oa]|ultim[oa]|first|second|nov[oa]|new|ras[oa]|fina(l|is)|total|parcial|partial|"
    r"(semi)?mecani\w+|mechani\w+|manual|motos+er+as?|harvester|feller|buncher|propri[oa]|terceiriz\w+|terceiros|"
    r"antecipad[oa]|realiza(d[oa]|cao)|concluid[oa]|executad[oa]|salva(mento|dos)|salvage|ataques?|unico|"
    r"extraordinari[oa]|irrigad[oa]|florest\w+|forest|madeira|lenha|timber|wood|arvores|trees|mudas|clona(l|is)|teca|"
    r"teak|stand|rotacao|rotation|ciclo|areas?|terras?|land|fazendas?|farm|imove(l|is)|propriedades?|herdade|parte|"
    r"arrendamento|contrato|outr[oa]s?|other|ocorrencia|focos?|danos?|damage|quebra|queda|morte|tombamento|forte|"
    r"grande|pequen[oa]|commercial|storm|insect"
)

_SHARE = r"share|fraction|fracao|proporcao|percent\w*|porcent\w*|perc|pct"
# Any other word makes it a share of something else, such as the survival or the slope.
_OF_A_LOSS = (
    r"d[aeo]s?|em|of|the|in|(perd|lost|loss|mort|dan|damag|afe[c]?t|affect|atingi|queima|ardi|burn|colh|harvest|cort|"
    r"desbast|thin|remo|retir|vend|sold|compr|bought|execut|realiz|intens|sever|sinistr|event|estimad|estimat)\w*|area|"
    r"talhao|stand|volume|estoque|stock|carbono|carbon|arvores|trees|parte|total"
)
_TAKEN = (
    r"afe[c]?t|atingid|queimad|ardid|colhid|cortad|desbastad|vendid|comprad|perdid|danific|real\b|realizad|executad|"
    r"trabalhad|apontad|(do )?event|affected|burn|harvested|felled|thinned|lost|damaged|actual|worked|done"
)
# From the surest name to the least sure.
_HEADERS = {
    "date": (
        r"(data|date|dt)( d[ae])? (real|realiza\w+|execu\w+)|actual date",
        r"(data|date|dt|fecha)( d[aoe]| of)?( evento| event| ocorrencia| operacao)?|(event|fire|burn) ?date",
        r".*\b(data|date|dt|dh|fecha|dia|day)\b.*|(data|dt|dh)\w+|\w+(?<!up)date",
    ),
    "kind": (
        r"kind|events?|eventos?|tipo( d[eo])? (evento|ocorrencia|operacao)|event (type|kind)",
        r"tipo|type|operacao|operation|intervencao|ocorrencia|atividade|activity|movimento",
    ),
    "share": (
        rf"({_SHARE}|intensidade|intensity|mortalidade|mortality|parte)( ({_SHARE}|{_OF_A_LOSS}))*",
        rf"(({_OF_A_LOSS}) )+({_SHARE})( ({_SHARE}|{_OF_A_LOSS}))*",
    ),
    "area": (
        rf"(?!.*pct)(\w{{2,4}} )?((area|ha|hectares) ({_TAKEN}).*|({_TAKEN})\w* (area\b.*|ha|hectares))",
        r"(area|hectares?|ha|superficie)( em| in)?( ha| hectares| m2)?",
        r"(?!.*\b(talhao|stand|total|fazenda|farm|parcela|pct|t|m3|kg|l|r|por|per)\b)"
        r"((qtd? )?(area|hectares|superficie) .*|(planned|scheduled) area.*|"
        r"(qtde?|quantidade|realizad[oa]|executad[oa]|producao) (ha|hectares))",
    ),
}
_OF_A_PLAN = re.compile(r"\b(previs|prev\b|(re)?(planejad|programad)|prog\b|planead|planned|scheduled)")
# A header with one of these is of what was spared, of a running sum, or in a unit that is not converted.
_OF_SOMETHING_ELSE = re.compile(
    r"\b(remanesc|restante|saldo|remain|nao\b|not\b|unburn|acum|cumul|alq|acres?\b|ac\b|tarefas?\b)"
)


def kind_of_event(text: str) -> str | None:
    """A cause comes before its effect: `perda por incêndio` is a fire, and `corte de desbaste` a thinning."""
    whole, name = phrase(text), phrase(_BESIDE.sub(" ", fold(text)))
    if _NAMES_OF_SALVAGE.fullmatch(whole):
        return "harvest"
    found = [kind for kind, pattern in _PATTERNS.items() if pattern.search(whole)]
    if not found or not (first := _ANY_KIND.search(name)) or is_not_done(text) or _NO_EVENT.search(whole):
        return None
    # The harvest of a burnt or fallen stand is a harvest.
    kind = "harvest" if found[0] != "thinning" and _PATTERNS["harvest"].match(whole) else found[0]
    if kind == "harvest" and _SOME_TREES.search(whole):
        return None
    # Companies name all their work after these, as in `adubação de plantio`, `corte de cipós` or `ronda de incêndio`.
    others = name[: first.start()] if kind in ("thinning", "fire", "loss") else _ANY_KIND.sub(" ", name)
    return kind if all(_HARMLESS.fullmatch(word) or use_of(word) == "planted" for word in others.split()) else None


def is_salvage(text: str) -> bool:
    """A harvest or a thinning of what a fire or another loss has killed."""
    whole = phrase(text)
    tells = (_PATTERNS["fire"], _PATTERNS["loss"], _SALVAGE, _NAMES_OF_SALVAGE)
    return kind_of_event(text) in ("harvest", "thinning") and any(each.search(whole) for each in tells)


def kind_name(kind: str) -> str:
    """In the user's language; it is read back as the same kind."""
    return tr(_NAMES[KINDS.index(kind)])


def is_not_done(text: str) -> bool:
    return bool(_NOT_DONE.search(phrase(text)))


def kind_in_file_name(name: str) -> str | None:
    """It may hold any other words, such as the farm's name."""
    if is_not_done(name) or _NO_EVENT.search(phrase(name)):
        return None
    return kind_of_event(name) or next(filter(None, map(kind_of_event, words(name))), None)


def headers_for(role: str, headers: Sequence[str]) -> list[str]:
    """Those that name it best."""
    plain = {name: phrase(name.replace("%", " pct ")) for name in headers}
    found = ([name for name in headers if re.fullmatch(pattern, plain[name])] for pattern in _HEADERS[role])
    return next(filter(None, found), [])


def is_of_a_plan(header: str) -> bool:
    return bool(_OF_A_PLAN.search(phrase(header)))


def is_of_something_else(header: str) -> bool:
    return is_of_a_plan(header) or bool(_OF_SOMETHING_ELSE.search(phrase(header)))
