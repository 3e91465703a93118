"""Years where a date is wanted."""

import pytest

from support import EUCALYPTUS, stand


@pytest.mark.parametrize(
    ("year", "is_doubted"),
    [
        ({"Ano inventário": 2023}, True),
        ({"Ano inventário": 2025}, False),
        ({"ano": 2020}, False),
        ({"visit": 2}, False),
    ],
)
def test_todays_age_does_not_date_an_old_visit_in_silence(year, is_doubted):
    row = stand(**EUCALYPTUS, **year, data_plantio="10/03/2020", idade_anos=5.8, area=2)
    assert row.c_status == ("warning" if is_doubted else "ok")
    assert ("year_differs(visit=2023)" in row.c_notes) == is_doubted
