"""One small estate in every format that the doors read. Each maker takes a folder and gives the file's path."""

import zipfile
from datetime import date
from functools import partial

import pandas as pd
import shapely

from support import EUCALYPTUS, estate, saved, square, written
from workbook_files import KINDS, Error, Formatted, Formula, workbook

UNTIDY = [
    ["Inventário florestal 2024"],
    [],
    ["Talhão", "Espécie", "Área (ha)", "DAP (cm)", "Ht (m)", "Árv/ha"],
    ["São João", "E. grandis x urophylla", "1.012,5", "15,0", "23", "1.100"],
    [],
    ["02", "urograndis", "2,5", "s/d", "-9999", "-"],
    ["Total", "", "1.015,0"],
    ["Fonte: dados fictícios"],
]
TYPED = [
    ["Talhão", "Espécie", "Área (ha)", "Volume (m³/ha)", "plantio", "data de medição", "IS"],
    [1, "urograndis", 12, 1.375],
    [2, "urograndis", Formatted(8.125, '0.0" ha"'), "152,4"],
    ["São João", "urograndis", Formula("5*2", 10), None, date(2017, 3, 1), date(2024, 2, 29), 22],
    [4, "urograndis", 1, True],
    [5, "urograndis", 1, Error("#DIV/0!")],
]
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")
DELIMITERS = {"semicolon": ";", "tab": "\t", "comma": ",", "bar": "|"}


def text_table(folder, encoding, delimiter):
    lines = (delimiter.join(f'"{cell}"' if delimiter in cell else cell for cell in row) for row in UNTIDY)
    return written(folder / "in.txt", "\r\n".join(lines), encoding)


def stands():
    """Three hectares of the worked eucalyptus stand, and a stand with no diameter."""
    rows = [EUCALYPTUS | {"talhao": "1"}, EUCALYPTUS | {"talhao": "São João"}, {"talhao": "4", "species": "pinus"}]
    return estate(rows, [square(0), shapely.MultiPolygon([square(1), square(2)]), square(3)])


def map_file(folder, name, **options):
    return saved(stands(), folder / name, **options)


def geodatabase(folder, layers=("stands",)):
    for layer in layers:
        stands().to_file(folder / "in.gdb", driver="OpenFileGDB", layer=layer, promote_to_multi=True)
    return folder / "in.gdb"


def kml(folder, pin_first=False, labelled=False):
    """As Google Earth saves it, with a pin among the stands. `labelled` gives each stand a point of its own too."""
    point = "<Point><coordinates>-51,-24.4,0</coordinates></Point>"
    marks = []
    for _, row in stands().to_crs(4326).iterrows():
        values = row.drop("geometry").dropna().items()
        data = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in values)
        rings = (
            " ".join(f"{x!r},{y!r},0" for x, y in part.exterior.coords) for part in shapely.get_parts(row.geometry)
        )
        parts = [point] * labelled + [
            f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs>"
            "</Polygon>"
            for ring in rings
        ]
        shape = parts[0] if len(parts) == 1 else f"<MultiGeometry>{''.join(parts)}</MultiGeometry>"
        marks.append(f"<Placemark><name>{row.talhao}</name><ExtendedData>{data}</ExtendedData>{shape}</Placemark>")
    marks.insert(0 if pin_first else len(marks), f"<Placemark><name>Sede</name>{point}</Placemark>")
    document = f"<Document><name>Talhões</name>{''.join(marks)}</Document>"
    return written(folder / "in.kml", f'<kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>')


def zipped(folder, name, make, top="", flat=False):
    """`flat` takes the files out of the folder that `make` gives."""
    (folder / "loose").mkdir()
    made = make(folder / "loose")
    root = made if flat else made.parent
    with zipfile.ZipFile(folder / name, "w") as archive:
        for file in sorted(file for file in root.rglob("*") if file.is_file()):
            archive.write(file, top + file.relative_to(root).as_posix())
    return folder / name


def _shapefile_without_cpg(folder):
    source = map_file(folder, "in.shp", encoding="cp1252")
    source.with_suffix(".cpg").unlink()
    return source


def _two_maps(folder):
    map_file(folder, "in.fgb")
    return map_file(folder, "in.gpkg")


def _sheet(folder, kind, rows):
    return workbook(folder / f"in.{kind}", {"Leia-me": [["Capa"]], "2024": rows})


def _from_pandas(folder, name):
    pd.DataFrame(stands().drop(columns="geometry")).to_excel(folder / name)
    return folder / name


PLAIN_MAPS = {suffix: partial(map_file, name=f"in.{suffix}") for suffix in ("gpkg", "shp", "geojson", "fgb", "gml")}
MAPS = {
    **PLAIN_MAPS,
    **{f"{suffix}-zip": partial(zipped, name="in.zip", make=make) for suffix, make in PLAIN_MAPS.items()},
    "gpkg-zip-in-a-folder": partial(zipped, name="in.zip", make=PLAIN_MAPS["gpkg"], top="mapas/"),
    "shp-cp1252": _shapefile_without_cpg,
    "shp-cp1252-zip": partial(zipped, name="in.zip", make=_shapefile_without_cpg, top="mapas/"),
    "gdb": geodatabase,
    "gdb.zip": partial(zipped, name="in.gdb.zip", make=geodatabase),
    "gdb.zip-flat": partial(zipped, name="in.gdb.zip", make=geodatabase, flat=True),
    "gdb-zip": partial(zipped, name="Área.zip", make=geodatabase),
    "gdb-zip-flat": partial(zipped, name="in.zip", make=geodatabase, flat=True),
    "gdb-zip-in-a-folder": partial(zipped, name="in.gdb.zip", make=geodatabase, top="entrega/mapas/"),
    "kml": kml,
    "kml-pin-first": partial(kml, pin_first=True),
    "kml-labelled": partial(kml, labelled=True),
    "kmz": partial(zipped, name="in.kmz", make=kml),
}
TABLES = {
    **{
        f"{encoding}-{name}": partial(text_table, encoding=encoding, delimiter=delimiter)
        for encoding in ENCODINGS
        for name, delimiter in DELIMITERS.items()
    },
    **{f"{kind}-untidy": partial(_sheet, kind=kind, rows=UNTIDY) for kind in KINDS},
    **{f"{kind}-typed": partial(_sheet, kind=kind, rows=TYPED) for kind in KINDS},
    "xlsx-from-pandas": partial(_from_pandas, name="in.xlsx"),
}
# Both doors must refuse these, rather than read a part or guess the cells' types.
REFUSED = {
    "gdb-two-layers": partial(geodatabase, layers=("north", "south")),
    "gdb-zip-two-layers": partial(zipped, name="in.zip", make=partial(geodatabase, layers=("north", "south"))),
    "zip-of-two-maps": partial(zipped, name="in.zip", make=_two_maps),
    "xlsx-zip": partial(zipped, name="in.zip", make=TABLES["xlsx-typed"]),
    "xls-zip": partial(zipped, name="in.zip", make=TABLES["xls-typed"]),
    "foreign-code-page": lambda folder: written(folder / "in.csv", "id;dap\nПоро;15\n", "cp1251"),
    "html-named-xls": lambda folder: written(folder / "in.xls", "<table><tr><td>dap</td></tr></table>"),
    "empty-workbook": lambda folder: workbook(folder / "in.xlsx", {"a": []}),
}
