"""The toolbox algorithm against "Refactor fields" computing the same columns. Prints the times."""

import sys
import time
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parent.parent / "scripts"))
import headless

_EUCALYPTUS = {
    "stem": "exp(-6.609865 + 1.661056 * ln(dap) + 1.851121 * ln(ht)) * n / 1000",
    "wood": "exp(-6.966833 + 1.587810 * ln(dap) + 2.000404 * ln(ht)) * n / 1000",
    "brch": "exp(-1.695267 + 3.888792 * ln(dap) - 2.492777 * ln(ht)) * n / 1000",
    "leaf": "exp(-6.649474 + 2.273838 * ln(dap) + 0.155153 * ln(ht)) * n / 1000",
}


def by_species(eucalyptus: str, pine: str = "NULL", bracatinga: str = "NULL") -> str:
    return (
        f"CASE WHEN species = 'Eucalyptus grandis' THEN {eucalyptus} "
        f"WHEN species = 'Pinus taeda' THEN {pine} ELSE {bracatinga} END"
    )


def expressions() -> dict[str, str]:
    """Each is written out in full, since one new field cannot read another."""
    above = (
        "2 * ({stem} + {brch} + {leaf})".format(**_EUCALYPTUS),
        "volume * 0.3817 * (3.5663 - 0.9055 * ln(dap) + 0.0296 * dap - 1.2032 * ln(ht) + 0.3844 * ln(dap * ht * age))",
        "0.023 * dap^2.1183 * ht^0.7282 * n / 1000 / 0.43 / 1.18",
    )
    roots = ("exp(-1.085 + 0.9256 * ln(@a))", "@a * (0.4105 + 0.0901 * ln(dap) - 0.1945 * ln(ht))", "@a * 0.18")

    def each(form: str) -> str:
        parts = zip(above, roots, (0.5, 0.41, 0.43), strict=True)
        return by_species(*(f"with_variable('a', {a}, {form.format(below=b, fraction=f)})" for a, b, f in parts))

    total = each("(@a + {below}) * {fraction}")
    return {
        **{
            "c_area_ha": "$area / 10000",
            "vol_m3ha": "volume",
            "agb_tha": by_species(*above),
            "bgb_tha": each("{below}"),
        },
        **{f"c_{part}_tha": by_species(_EUCALYPTUS[part]) for part in ("wood", "brch", "leaf")},
        "c_bark_tha": by_species("{stem} - {wood}".format(**_EUCALYPTUS)),
        **{"c_ag_tha": each("@a * {fraction}"), "c_bg_tha": each("{below} * {fraction}"), "c_tha": total},
        **{"c_t": f"({total}) * $area / 10000", "co2e_tha": f"({total}) * 44 / 12"},
        "co2e_t": f"({total}) * 44 / 12 * $area / 10000",
    }


def main(source: str, folder: Path) -> None:
    processing = headless.start()
    from qgis.core import QgsFeatureRequest, QgsVectorLayer

    layer = QgsVectorLayer(source)
    columns = {name: f'"{name}"' for name in layer.fields().names()} | expressions()
    columns |= {"c_model": by_species("'soares2002'", "'corte2012'", "'mognon2013'")}
    types = {"fid": 4, "id": 10, "species": 10, "c_model": 10}
    mapping = [{"name": name, "expression": text, "type": types.get(name, 6)} for name, text in columns.items()]

    def timed(algorithm: str, **parameters: Any) -> float:
        output = folder / "toolbox.gpkg"
        output.unlink(missing_ok=True)
        start = time.perf_counter()
        processing.run(algorithm, {"OUTPUT": str(output), **parameters})
        elapsed = time.perf_counter() - start
        assert next(QgsVectorLayer(str(output)).getFeatures())["c_tha"] > 0
        return elapsed

    ours = [timed("standcarbon:estimate", INPUT=layer) for _ in range(3)]
    general = timed("standcarbon:estimate", INPUT=layer.materialize(QgsFeatureRequest()))
    theirs = min(timed("native:refactorfields", INPUT=layer, FIELDS_MAPPING=mapping) for _ in range(2))
    print(min(ours), general, theirs)
    headless.leave()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
