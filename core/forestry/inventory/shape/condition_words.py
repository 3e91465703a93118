"""The words and letters for a tree's condition."""

CLASSES = ("live", "dominant", "broken", "dead", "gap")
_WORDS = {
    "live": "normal, n, v, sa, sao, sadia, sadio, viva, vivo, live, alive, bifurcada, bifurcado, trifurcada, forked, "
    "inclinada, leaning, torta, tortuosa, dominada, suprimida, suppressed, ponta seca, dano por vento, rebrota, broto",
    "dominant": "dominante, dominant, d, dom",
    "broken": "quebrada, quebrado, ponta quebrada, partida, broken, rota",
    "dead": "morta, morto, m, seca, dead, muerta, muerto, morta em pe, arvore morta, seco",
    "gap": "falha, f, gap, missing, falla, falta, toco, cepo, cortada, stump, tombada, tombado, caida, caido, fallen",
}
MEANINGS = {word.strip(): name for name, words in _WORDS.items() for word in words.split(",")}
