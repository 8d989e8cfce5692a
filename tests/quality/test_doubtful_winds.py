from datetime import UTC, datetime

import numpy as np
import pytest

from tests.support.weather import change, quiet, series_of, until
from windstream.decode import decode_text
from windstream.model.observations import Detail, Kind, Note, Weather, Wind
from windstream.model.series import Series
from windstream.model.units import Unit
from windstream.quality import check_series

METAR = quiet(Kind.METAR)
CURITIBA = """
SBCT 272200Z 10006KT 9999 FEW030 15/14 Q1023=
SBCT 272300Z 09004KT 9999 FEW025 14/14 Q1024=
SBCT 272330Z 110047KT 5000 BR SCT002 OVC005 12/11 Q1022=
SBCT 272340Z 11004KT 0800 R15/1800 R33/1800 FG SCT001 BKN002 13/13 Q1024=
SBCT 280000Z 06004KT 0500 R15/0500 R33/0500 FG VV/// 14/14 Q1024=
"""


def doubtful(reports, hour, *speeds_ms, **values):
    detail = Detail(tuple(Wind(110, speed_ms, None) for speed_ms in speeds_ms))
    return change(reports, hour, **{"speed_ms": None, "notes": Note.DOUBTFUL, "detail": detail} | values)


def test_vallis_figure_6_2_is_4_knots_and_not_47():
    decoded = decode_text(CURITIBA, datetime(2009, 8, 28, 1, tzinfo=UTC))
    checked = check_series(Series.of("SBCT", {each.report.time: each.observation for each in decoded}))
    assert (checked.series.direction_deg[2], checked.series.speed_ms[2]) == (110, 2.06)
    assert checked.series.notes[2] & Note.SETTLED
    assert checked.settlements == {
        2: "only the reading of 2.1 m/s fits between the 2.1 m/s before and the 2.1 m/s after"
    }


@pytest.mark.parametrize(
    "reports",
    [
        pytest.param(doubtful(METAR, 24, 2.6, 3.1, 23), id="two fit"),
        pytest.param(doubtful(METAR, 24, 12, 23), id="none fits"),
        pytest.param(until(doubtful(METAR, 24, 3, 23), 24), id="nothing follows yet"),
        pytest.param(change(doubtful(METAR, 24, 3, 23), 25, weather=Weather.THUNDER), id="thunder"),
        pytest.param(change(doubtful(METAR, 24, 3, 23), 25, temperature_c=19), id="a sudden chill"),
        pytest.param(doubtful(METAR, range(20, 28), 3, 23), id="the neighbours are doubtful too"),
    ],
)
def test_what_is_not_clear_waits_for_review(reports):
    checked = check_series(series_of(reports))
    assert np.isnan(checked.series.speed_ms[24])
    assert checked.series.notes[24] == Note.DOUBTFUL
    assert not checked.settlements


def test_thunder_does_not_hold_up_a_choice_between_light_winds():
    reports = doubtful(METAR, 24, 3, 7, weather=Weather.THUNDER)
    assert check_series(series_of(reports)).series.speed_ms[24] == 3


def test_an_old_settlement_is_worked_out_again():
    stale = doubtful(METAR, 24, 3, 23, speed_ms=3, notes=Note.DOUBTFUL | Note.SETTLED)
    series = series_of(change(stale, 25, weather=Weather.THUNDER))
    checked = check_series(series)
    assert np.isnan(checked.series.speed_ms[24])
    assert not checked.series.notes[24] & Note.SETTLED
    assert series.speed_ms[24] == 3  # the input is untouched


def test_an_operators_correction_stands():
    reports = doubtful(METAR, 24, 3, 23, speed_ms=9, notes=Note.DOUBTFUL | Note.OPERATOR_CORRECTED)
    assert check_series(series_of(reports)).series.speed_ms[24] == 9


@pytest.mark.parametrize(("nearby", "speed_ms"), [(Unit.MPS, 6), (Unit.KT, 3.09), (Unit.UNSTATED, 3.09)])
def test_a_missing_unit_is_that_of_the_reports_nearby_or_else_the_likeliest(nearby, speed_ms):
    detail = Detail((Wind(10, 3.087, None, Unit.KT), Wind(10, 6, None, Unit.MPS)))
    reports = change(change(METAR, range(48), unit=nearby), 24, notes=Note.UNIT_ASSUMED, detail=detail)
    checked = check_series(series_of(reports))
    assert checked.series.speed_ms[24] == speed_ms
    assert (24 in checked.settlements) == (nearby != Unit.UNSTATED)
