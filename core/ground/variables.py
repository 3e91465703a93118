"""The input variables, declared once for the dialogs, the flags, the checks and the reference page."""

from dataclasses import dataclass, field
from typing import Literal

from .language import N_, tr


@dataclass(frozen=True)
class Variable:
    name: str
    label: str
    unit: str = ""
    aliases: str = ""
    # Names that count only where no column has one of the names above.
    weak_aliases: str = ""
    plausible: tuple[float, float] = (0.0, float("inf"))
    # A header's unit, in letters and digits only, and the factor that takes it to `unit`.
    units: dict[str, float] = field(default_factory=dict)
    kind: Literal["number", "text", "date"] = "number"
    help: str = ""

    @property
    def caption(self) -> str:
        return f"{tr(self.label)} ({tr(self.unit)})" if self.unit else tr(self.label)


REGIONS = ("brazil", "portugal")
BIOMES = ("amazonia", "caatinga", "cerrado", "mata-atlantica", "pampa", "pantanal")
# Any of these above zero shows that there are trees.
TREE_MEASURES = ("n", "ba", "volume", "dap", "cap", "dg", "ht", "hdom")
ROW_KINDS = ("trees", "classes", "plots", "stands")
# The figures that can be per something, and what they can be per.
AMOUNTS = ("n", "ba", "volume")
BASES = ("tree", "plot", "hectare", "stand")
# A unit of the whole row, plot or stand: the figure is divided by its area.
PER_STAND = -1.0

_DIAMETER = {"cm": 1.0, "mm": 0.1, "m": 100.0}
_HEIGHT = {"m": 1.0, "metros": 1.0, "dm": 0.1, "cm": 0.01}
_AREA = {"ha": 1.0, "has": 1.0, "hectares": 1.0, "m2": 1e-4, "km2": 100.0}
_YEARS = dict.fromkeys(("anos", "ano", "years", "year", "yr", "yrs", "y", "a"), 1.0)
_MONTHS = dict.fromkeys(("meses", "mes", "months", "month", "mo", "m"), 1 / 12)
_DAYS = dict.fromkeys(("dias", "days"), 1 / 365.25)
_PER_HECTARE = ("ha", "ha1", "nha", "arvha", "arvha1", "arvoresha", "arbha", "arbolesha", "indha", "treesha", "stemsha")
TREES_PER_HECTARE = dict.fromkeys((*_PER_HECTARE, "fustesha", "plantasha", "plha"), 1.0)
_IN_ALL = dict.fromkeys(("parc", "porparcela", "perplot", "perstand", "pertree"), PER_STAND)
_OF_A_PLACE = dict.fromkeys(("m", "utm", "utmm", "metros", "graus", "degrees"), 1.0)
# The UTM zones of Brazil and Portugal.
_OF_A_PLACE |= {f"utm{zone}{half}": 1.0 for zone in range(18, 30) for half in ("", "s", "n")}
WOOD_DENSITY = {"tm3": 1.0, "gcm3": 1.0, "mgm3": 1.0, "kgm3": 1e-3}

# fmt: off
_STAND = (
    Variable("id", N_("Stand id"), kind="text",
             aliases="talhao, id talhao, talhao id, cod talhao, cd talhao, codigo talhao, num talhao, n talhao, "
                     "nome talhao, stand, stand id, id stand, rodal, id rodal, cod rodal, id povoamento, talhoes, "
                     "numero talhao, nr talhao, m talhao, chave talhao",
             weak_aliases="id, codigo, cod, code, tal, quadra, povoamento, compartment, cod plantio, cd plantio, "
                          "id plantio, codigo plantio, m plantio, cod tal, up, lote",
             help=N_("Names the stand in messages, and joins a table to the map.")),
    Variable("project", N_("Project"), kind="text",
             aliases="projeto, projecto, project, proyecto, cod projeto, cd projeto, id projeto, nome projeto",
             weak_aliases="proj, gleba, upa, regional",
             help=N_("Tells apart stands or plots whose numbers restart in each project.")),
    Variable("farm", N_("Farm"), kind="text",
             aliases="fazenda, farm, predio, herdade, finca, nome fazenda",
             weak_aliases="propriedade, horto, faz, cod fazenda, id fazenda, cd fazenda, codigo fazenda",
             help=N_("With the id, tells apart stands of different farms.")),
    Variable("species", N_("Species"), kind="text",
             aliases="species, especie, especies, nome cientifico, nombre cientifico, scientific name, tree species",
             weak_aliases="sp, spp, esp, essencia, genero, genus, nome comum, cultura, specie, "
                          "nome vulgar, nome popular",
             help=N_("Scientific or common name. It chooses the model.")),
    Variable("clone", N_("Clone"), kind="text",
             aliases="clone, clon, matgen, material genetico, gencode, genotipo, cod clone",
             help=N_("Looked up in the species table, if there is one.")),
    Variable("area", N_("Area"), "ha", plausible=(1e-4, 5_000), units=_AREA,
             aliases="area, hectares, hectareas, superficie, area talhao, stand area, area tal, talhao area, "
                     "area rodal, area povoamento",
             weak_aliases="ha, area plantio, area plantada, area util, area efetiva, area total, total area, sup, "
                          "vlr area",
             help=N_("Without it, the polygon is measured on the ellipsoid.")),
    Variable("dap", N_("Mean diameter, dap"), "cm", plausible=(0.5, 200), units=_DIAMETER,
             aliases="dap, dbh, diametro, diameter, d130, d13, diametro altura peito, diametro normal",
             weak_aliases="d, dm, dn, diam, di, centro classe, classe dap, classe diametro, classe diametrica, "
                          "dap classe, dbh class, diameter class, clase diametrica, marca clase",
             help=N_("Over bark, at 1.30 m.")),
    Variable("cap", N_("Mean girth, cap"), "cm", plausible=(1.5, 630), units=_DIAMETER,
             aliases="cap, pap, gbh, cbh, circunferencia, girth",
             help=N_("Over bark, at 1.30 m. Divided by π where there is no dap.")),
    Variable("dg", N_("Quadratic mean diameter, dg"), "cm", plausible=(0.5, 200), units=_DIAMETER,
             aliases="dg, dq, qmd, dmc, diametro quadratico, diametro cuadratico, quadratic mean diameter",
             weak_aliases="q",
             help=N_("Preferred to dap in tree equations.")),
    Variable("dug", N_("Diameter under cork, dug"), "cm", plausible=(0.5, 200), units=_DIAMETER,
             aliases="dug, diametro sob cortica, diametro sem cortica",
             help=N_("Quadratic mean, for cork oak.")),
    Variable("ht", N_("Mean height, Ht"), "m", plausible=(0.3, 90), units=_HEIGHT,
             aliases="ht, altura, altura total, height, total height, th, htot, h total, alt total",
             weak_aliases="h, alt, hi",
             help=N_("Total height. Dominant height never stands in for it.")),
    Variable("hdom", N_("Dominant height, hdom"), "m", plausible=(0.3, 90), units=_HEIGHT,
             aliases="hdom, hd, dh, h100, altura dominante, altura dom, alt dom, ht dom, dominant height, top height",
             weak_aliases="mhdom",
             help=N_("Mean height of the dominant trees.")),
    Variable("site", N_("Site index"), "m", plausible=(2, 60), units={"m": 1.0},
             aliases="site index, indice sitio, is, si, ind sitio, indice local, iqe, indice qualidade estacao",
             weak_aliases="site, sitio, s",
             help=N_("Dominant height at the base age.")),
    Variable("age", N_("Age"), N_("years"), plausible=(0.02, 500), units=_YEARS | _MONTHS | _DAYS,
             aliases="age, idade, edad, stand age, idade atual",
             weak_aliases="edad inicial, edad ini, idade inicial, idade medicao, meses, anos",
             help=N_("In years or months: see the age unit.")),
    Variable("n", N_("Stocking, N"), N_("trees/ha"), plausible=(2, 100_000),
             units=TREES_PER_HECTARE | _IN_ALL,
             aliases="n, nfustes, narv, n arvores, num arvores, numero arvores, arv ha, arvores ha, fustes ha, "
                     "arb ha, arboles ha, n arboles, plantas ha, ind ha, trees ha, stems ha, trees per ha, "
                     "arvores por ha, arvores por hectare, trees per hectare, tph, sph, stocking, lotacao, "
                     "densidade populacional, densidade povoamento, stand density",
             weak_aliases="fustes, arvores, arboles, trees, stems, n trees, n individuos, individuos",
             help=N_("Live stems per hectare.")),
    Variable("ba", N_("Basal area"), "m²/ha", plausible=(0.001, 150),
             units={"m2ha": 1.0, "m2ha1": 1.0, "ha": 1.0, **_IN_ALL, "m2": PER_STAND, "m2parcela": PER_STAND},
             aliases="ba, ab, g, area basal, basal area, area basimetrica", weak_aliases="b",
             help=N_("Over bark, at 1.30 m.")),
    Variable("volume", N_("Volume"), "m³/ha", plausible=(0.001, 2_000),
             units={"m3ha": 1.0, "m3ha1": 1.0, "m3h": 1.0, "ha": 1.0, **_IN_ALL, "m3": PER_STAND,
                    "m3parcela": PER_STAND, "m3talhao": PER_STAND},
             aliases="volume, vol, volumen, vtcc, vcc, volume cc, vol cc, volume com casca, volume total com casca",
             weak_aliases="v, vwb, vt, volume total, vol total, total volume, volumen total, vtot, vcom, "
                          "vccc, volume comercial, vol comercial, vol com",
             help=N_("Stem volume over bark.")),
    Variable("spacing", N_("Spacing"), "m × m", kind="text", units={"m": 1.0, "mxm": 1.0},
             aliases="spacing, espacamento, espac, compasso, espaciamiento, marco plantacion",
             help=N_("Such as 3,60X2,50. Gives N where nothing else does.")),
    Variable("planted", N_("Planting date"), kind="date",
             aliases="planted, data plantio, dt plantio, data plantacao, planting date, date planted, "
                     "fecha plantacion, data plt, dt plt, data plant",
             weak_aliases="plantio, plantacao",
             help=N_("Day first, or ISO. With the measurement date it gives the age.")),
    Variable("measured", N_("Measurement date"), kind="date",
             aliases="measured, data medicao, dt medicao, data inventario, measurement date, date measured, "
                     "inventory date, fecha medicion, fecha inventario, data med, dt med, data coleta",
             weak_aliases="data, date, fecha, data realizacao",
             help=N_("Day first, or ISO.")),
    Variable("cut", N_("Cutting date"), kind="date",
             aliases="data corte, dt corte, data colheita, dt colheita, data abate, cut date, cutting date, "
                     "data ult corte, data ultimo corte, data fim colheita, ano corte, ano colheita, "
                     "harvest date, date harvested, felling date, fecha corta, fecha cosecha",
             weak_aliases="cut, corte, colheita, harvested, corte raso, fim colheita, fim corte, ultimo corte",
             help=N_("Of the clear cut. From that day the stand has no trees, until it is planted again.")),
    Variable("use", N_("Land use"), kind="text",
             aliases="uso, uso solo, uso terra, uso atual, tipo uso, classe uso, uso ocupacao, uso e ocupacao, "
                     "uso cobertura, uso e cobertura, ocupacao, ocupacao solo, use, land use, land cover, uso suelo",
             weak_aliases="classe, cobertura, tipo, tipo area, class, cover, legenda, tema",
             help=N_("Such as plantio, APP, estrada or colhido. Land with no trees is a true zero.")),
    Variable("vegetation", N_("Vegetation type"), kind="text",
             aliases="vegetation, vegetation type, vegetacao, tipo vegetacao, tipologia, fitofisionomia, fisionomia, "
                     "formacao, formacao florestal, tipologia florestal, tipo florestal, forest type",
             weak_aliases="ibge, cod ibge, codigo ibge, tipo ibge, fito, veg, leg carga",
             help=N_("Of native vegetation: an IBGE code or a name. It chooses the model and the default stock.")),
    Variable("biome", N_("Biome"), kind="text", aliases="biome, bioma", help=N_("One of Brazil's six.")),
    Variable("state", N_("State"), kind="text", aliases="uf, sigla uf, state",
             help=N_("Some default stocks of the Cerrado differ by state.")),
)

_FACTORS = (
    Variable("density", N_("Wood density"), "t/m³", plausible=(0.1, 1.4), units=WOOD_DENSITY,
             aliases="densidade basica, densidade madeira, densidade basica madeira, dens basica, dens bas, "
                     "wood density, basic density, densidad basica, densidad madera",
             weak_aliases="db, dbm, wd",
             help=N_("Dry mass over green volume; kg/m³ is converted. Unused by models that hold it already.")),
    Variable("bef", N_("Biomass expansion factor, BEF"), "t/t", plausible=(1, 10),
             help=N_("Above-ground mass over stem mass. Default: the model's, else 1.15.")),
    Variable("root_ratio", N_("Root ratio, R"), "t/t", plausible=(0, 3),
             help=N_("Below-ground over above-ground mass. Default: the model's, else the AR-TOOL14 equation.")),
    Variable("carbon_fraction", N_("Carbon fraction"), "t C/t", plausible=(0.3, 0.65),
             help=N_("Carbon in dry mass. Default: the model's, else 0.47.")),
    Variable("form_factor", N_("Form factor"), "m³/m³", plausible=(0.2, 1),
             help=N_("Gives volume from basal area and height where nothing else does. Default: 0.5.")),
    Variable("co2_factor", N_("CO₂ factor"), "t CO₂/t C", plausible=(3.6, 3.7),
             help=N_("Default: 44/12.")),
)

_TREE = (
    Variable("plot", N_("Plot"), kind="text",
             aliases="plot, parcela, plot id, id parcela, cod parcela, cd parcela, num parcela, n parcela, m parcela, "
                     "parcela amostral, parcela permanente, sample plot, numero parcela, codigo parcela, "
                     "n amostra, ponto amostral, sample point",
             weak_aliases="parc, ua, ponto, amostra, unidade amostral, cod parc, plot no, plot number, plot code",
             help=N_("Names the sample plot.")),
    Variable("plot_area", N_("Plot area"), "m²", plausible=(5, 50_000), units={"m2": 1.0, "ha": 1e4},
             aliases="plot area, area parcela, area parc, parcela area, superficie parcela, plot size, "
                     "tamanho parcela, area amostra, area amostral, area amostrada, area ua, area plot",
             weak_aliases="ap",
             help=N_("Not needed with a Bitterlich factor. In concentric plots, each tree has its own.")),
    Variable("radius", N_("Plot radius"), "m", plausible=(1, 130), units={"m": 1.0},
             aliases="raio, radius, radio, raio parcela, plot radius, radio parcela",
             help=N_("Gives the area of a round plot.")),
    Variable("transect", N_("Transect or block"), kind="text",
             aliases="transecto, transect, transeto, conglomerado, cluster, faixa", weak_aliases="bloco, block, ut",
             help=N_("Plot numbers may restart in each. With no plot column, it is the plot.")),
    Variable("visit", N_("Visit"), kind="text",
             aliases="visit, visita, medicao, n medicao, num medicao, medicion, campanha, ocasiao, census, censo, "
                     "ano medicao, ano inventario, measurement, measurement year, inventory year, remedicao",
             weak_aliases="ano, year, inventario, inventory",
             help=N_("The number, year or date of a measurement. The latest is used.")),
    Variable("rotation", N_("Rotation"), kind="text", aliases="rotation, rotacao, rotacion", weak_aliases="ciclo",
             help=N_("Its number. A later rotation replaces an earlier one, whatever their ages.")),
    Variable("regime", N_("Regime"), kind="text",
             aliases="regime, regime manejo, regime silvicultural, regime conducao, management regime",
             help=N_("Talhadia, rebrota or coppice says that an unmeasured stand has grown again since its cut.")),
    Variable("tree", N_("Tree number"), kind="text",
             aliases="tree, arvore, arbol, arv, tree id, id arvore, tree no, tree number, individuo, id arbol",
             weak_aliases="ind, individual, tag, placa, plaqueta",
             help=N_("Shows a tree that is listed twice.")),
    Variable("count", N_("Trees in the class"), plausible=(0, 1e6), units=TREES_PER_HECTARE,
             aliases="count, frequencia, freq, frequency, frecuencia, quantidade, qtd, qtde, tree count, contagem, "
                     "conteo",
             weak_aliases="fi, ni",
             help=N_("For a row that is a diameter class.")),
    Variable("expansion", N_("Expansion factor of a tree"), N_("trees/ha"), plausible=(0.01, 50_000),
             units=TREES_PER_HECTARE,
             aliases="expansion factor, factor expansion, fator expansao, factor expansao, fator proporcionalidade, "
                     "exp factor, expf, fexp, factor exp, fator exp",
             weak_aliases="fe, expansion, expansao",
             help=N_("The trees per hectare that one tree stands for.")),
    Variable("dead", N_("Dead"), kind="text", aliases="dead, morta, morto, muerto, muerta, is dead, arvore morta",
             weak_aliases="mortalidade", help=N_("Yes or no.")),
    Variable("fallen", N_("Fallen or missing"), kind="text", aliases="tombada, caida, fallen, falha",
             help=N_("Yes or no.")),
    Variable("alive", N_("Alive"), kind="text", aliases="alive, live, viva, vivo, is alive", help=N_("Yes or no.")),
    Variable("stratum", N_("Stratum"), kind="text", aliases="stratum, strata, estrato",
             help=N_("Groups like stands for the sampling error.")),
    Variable("stratum_area", N_("Stratum area"), "ha", plausible=(1e-4, 1e7), units=_AREA,
             aliases="stratum area, strata area, area estrato",
             help=N_("Weighs the strata where there is no stand map.")),
    Variable("condition", N_("Tree condition"), kind="text",
             aliases="condition, condicao, categoria, cat, qualidade, codigo arvore, cod arvore, condicion",
             weak_aliases="obs, observacao, status, situacao, estado, tree status, sanidade",
             help=N_("Normal, dominant, dead, gap and their like, in words or codes.")),
    Variable("tree_volume", N_("Volume of the tree or plot"), "m³", plausible=(1e-6, 5_000), units={"m3": 1.0},
             aliases="vwb, tree volume, plot volume, volume arvore, volume individual, volume parcela, vi",
             help=N_("The volume of what the row describes, not per hectare.")),
    Variable("x", N_("Plot's x or longitude"), plausible=(-1e8, 1e8), units=_OF_A_PLACE,
             aliases="longitude, lon, long, coord x, utm x, x utm, utm e, e utm, coord e, utm leste, easting",
             weak_aliases="x, leste, este, coordenada e",
             help=N_("In degrees, or in the stand map's CRS.")),
    Variable("y", N_("Plot's y or latitude"), plausible=(-1e8, 1e8), units=_OF_A_PLACE,
             aliases="latitude, lat, coord y, utm y, y utm, utm n, n utm, coord n, utm norte, northing",
             weak_aliases="y, norte, coordenada n",
             help=N_("With x, places a plot that has no stand id.")),
)
# fmt: on

VARIABLES = {variable.name: variable for variable in (*_STAND, *_FACTORS, *_TREE)}
FACTORS = tuple(variable.name for variable in _FACTORS)
STAND_VARIABLES = (*(variable.name for variable in _STAND), "density")
# The units that a user may state for a column.
UNIT_CHOICES = {
    **dict.fromkeys(("dap", "cap", "dg", "dug"), ("cm", "mm", "m")),
    **dict.fromkeys(("ht", "hdom"), ("m", "dm", "cm")),
    **dict.fromkeys(("area", "plot_area"), ("ha", "m2")),
    "density": ("tm3", "kgm3"),
}
LAND_VARIABLES = ("use", "vegetation", "biome", "state")
# What every table is read for, before its shape is known.
TABLE_VARIABLES = (*(variable.name for variable in _TREE), *STAND_VARIABLES)
TREE_VARIABLES = tuple(variable.name for variable in _TREE)
# What a formula may read. `months` is the age in months.
FORMULA_VARIABLES = ("dap", "dg", "dug", "ht", "hdom", "site", "age", "months", "n", "ba", "volume", "density")
