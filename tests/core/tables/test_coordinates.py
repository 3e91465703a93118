import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.tables.coordinates import degrees_of
from support import EUCALYPTUS


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("21°09'36.0\"S", -21.16),
        ("51º 46’ 12,0'' O", -51.77),
        ("-21 09 36", -21.16),
        ("W 8° 30,6'", -8.51),
        ("39°30'N", 39.5),
        ("21,16 S", -21.16),
        ("-0°30'", -0.5),
        ("-21.16°", -21.16),
        *((text, None) for text in ("-21.16", "-45 020", "7 660 107", "420068 E", "21°61'S", "21.5 30", "S", "")),
    ],
)
def test_degrees_minutes_and_seconds(text, degrees):
    assert degrees_of(text) == pytest.approx(degrees)


def test_a_field_sheet_keeps_its_places_or_says_why_not(caplog):
    places = {"Latitude": ["21°09'36\"S", "ver GPS"], "Longitude": ["51°46'12\"W", "51°46'30\"W"]}
    sheet = pd.DataFrame({"parcela": [1, 2], "area_parcela": 400, **EUCALYPTUS, **places})
    plots = standalone.plots(sheet)
    assert (plots.x[0], plots.y[0]) == pytest.approx((-51.77, -21.16))
    assert "coordinates of rows" in caplog.text
