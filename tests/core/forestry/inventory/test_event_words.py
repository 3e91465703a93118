import pytest

from standcarbon.core.forestry.inventory.event_words import KINDS, kind_in_file_name, kind_name, kind_of_event
from standcarbon.core.ground.language import speaking

NAMES = {
    "harvest": "CORTE HARVESTER|Colheita mecanizada de eucalipto|Corte raso (Equipe Norte)|Corte de salvamento após "
    "incêndio|Clear cut|Final felling|Início do corte|2º corte|Silvicultura - Corte raso|"
    "Corte e rechega|Derrubada",
    "planting": "Plantio manual|Condução de rebrota|Reforma|Plantio de mudas clonais 2025|Replanting|"
    "Plantio + adubação",
    "thinning": "1º desbaste|Corte de desbaste|Colheita seletiva",
    "fire": "Incêndio de origem criminosa|Perda por incêndio|Forest fire",
    "loss": "Ataque de pragas|Other loss|Danos por geada",
    "sold": "Venda da fazenda|Devolução de arrendamento|Land out",
    None: "Adubação de plantio|Irrigação de plantio|Plantio - adubação|Reforma de cerca|Corte de cipós|Corte cipó|"
    "Colheita de sementes|Seed harvest|Corte de aceiro|Compra de mudas|Compra de insumos|Venda de resina|"
    "Queima de resíduos|Risco de incêndio|Inventário pré-corte|Replantio|Avaliação de plantio|"
    "Ronda de incêndio|Abertura de corta-fogo|Levantamento de pragas|Marcação de desbaste|Reforma - subsolagem|"
    "Colheita - manutenção de estradas|Colheita (planejada)|Desbaste de brotos|Corte de árvores secas|"
    "Abate de secas|Corte de pinheiros ardidos|Felling burnt trees",
}


@pytest.mark.parametrize(("name", "kind"), [(name, kind) for kind, names in NAMES.items() for name in names.split("|")])
def test_only_what_happens_to_the_stand_is_an_event(name, kind):
    assert kind_of_event(name) == kind


def test_a_file_name_may_hold_other_words():
    assert kind_in_file_name("colheita_boa_vista_2025.gpkg") == "harvest"
    assert kind_in_file_name("colheita_prevista.gpkg") is None


@pytest.mark.parametrize("kind", KINDS)
def test_the_names_in_a_portuguese_message_are_read_back(kind):
    with speaking("pt"):
        assert kind_name(kind) != kind == kind_of_event(kind_name(kind))
