import random
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windstream.decode import DECODERS, decode_text
from windstream.decode.filing import file_bufr, file_own, file_text
from windstream.decode.metar.decoder import decode_carefully, decode_well_formed
from windstream.decode.own import STATION_ID
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Note, Weather
from windstream.model.reports import UNREADABLE, storable
from windstream.model.units import MS_PER_UNIT, Unit

NOW = datetime(2024, 3, 1, 0, 5, tzinfo=UTC)
TIMES = st.datetimes(datetime(1950, 1, 1), datetime(2100, 1, 1), timezones=st.just(UTC))  # noqa: DTZ001
SEEDS = [
    "METAR COR SBGR 071806Z 24015G35KT 200V280 0800 R09R/0050D +TSRA OVC005 FEW030CB 14/14 Q1016 RETS NOSIG=",
    "KJFK 010024Z AUTO 18026G31KT 1 1/2SM BR OVC005 M01/M02 A2968 RMK AO2 PK WND 18032/0010 T01890189 $",
    "SAWG 191600Z 270/35KT RAF.50KT 30KM 2CU3000FT 04/-04 QNH 10017=",
    "UUEE 311000Z VRBP49MPS CAVOK 25/20 Q1010 TEMPO 27020G30MPS TSRA",
    "AAXX 31001 78310 01470 70399 00105 10250 20214 30094 40104 70398 8597/ 333 90425 91118 91536=",
    '{"station": "roof", "time": "2024-02-29T10:00:00Z", "gust_ms": 21.5, "weather": ["rain"]}',
]


def decode_or_refuse(reports):
    """Call the decoders directly, since `decode_report` would hide a crash."""
    for report in reports:
        assert report.body == storable(report.body)
        assert report.format == UNREADABLE or STATION_ID.fullmatch(report.station)
        with suppress(UnreadableReportError):
            observation = DECODERS[report.format](report.body, report.layout)
            assert not (observation.notes & Note.DOUBTFUL and observation.speed_ms is not None)
            assert observation.direction_deg is None or 0 <= observation.direction_deg <= 360


def assert_nothing_is_lost(text):
    for reports in (file_text(text, "text", NOW), file_text(text, "isd", NOW, time=NOW, station="sbgr")):
        assert "".join("".join(report.body for report in reports).split()) == "".join(
            storable(text.strip()).split()
        )
        decode_or_refuse(reports)
    decode_or_refuse(file_own(text, "own", NOW))


@given(st.binary(max_size=300))
def test_any_bytes_are_decoded_or_refused(data):
    assert_nothing_is_lost(data.decode(errors="surrogateescape"))
    decode_or_refuse(file_bufr(data, "inmet-wis2", NOW, {}))


def damaged_reports(count):
    chance = random.Random(1)
    for _ in range(count):
        text = chance.choice(SEEDS)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(text) // chance.choice((1, 2)))
            stray = chance.choice([*"0099/ GOKTZPVM=\0\n٣ß", "", "", "", *chance.choice(SEEDS).split()])
            text = text[:at] + stray + text[at + chance.choice((0, 0, 1, 1, 4)) :]
        yield text


def test_damaged_reports_are_decoded_or_refused_and_both_paths_agree():
    compared = 0
    for text in damaged_reports(5000):
        assert_nothing_is_lost(text)
        if fast := decode_well_formed(text):
            compared += 1
            assert fast == decode_carefully(text), text
    assert compared > 50


@pytest.mark.parametrize(
    "piece",
    [
        "A",
        "0",
        " ",
        "/",
        "TS",
        "RE",
        "COR ",
        "SBGR ",
        "311000Z ",
        "FEW020 ",
        "R09/// ",
        "// ",
        "R E ",
        "[",
        "SBGR 1",
    ],
)
@pytest.mark.parametrize("length", [4000, 200_000])
def test_long_repetitions_come_to_an_end(piece, length):
    """A pattern that backtracks without bound would hang here."""
    for start in ("", "SBGR 311000Z 18005KT ", "SBGR 311000Z 18005KT 25/20 Q1010 ", "AAXX 31001 78310 "):
        assert_nothing_is_lost(start + piece * (length // len(piece)) + "é")


@settings(max_examples=200)
@given(
    time=TIMES.map(lambda time: time.replace(second=0, microsecond=0)),
    delay_min=st.integers(-15, 20 * 24 * 60),
    direction=st.none() | st.integers(1, 36).map(lambda tens: tens * 10),
    speed=st.integers(1, 60),
    margin=st.none() | st.integers(5, 50),
    unit=st.sampled_from(list(MS_PER_UNIT)),
    thunder=st.sampled_from(["", "TS ", "+TSRA ", "VCTS "]),
    temperature=st.integers(-60, 55),
    pressure=st.integers(900, 1080),
    tail=st.sampled_from(
        ["", "=", " NOSIG", " TEMPO 27050G70KT +TSRA", " R24/290050", " RMK TS DSNT 09045KT"]
    ),
)
def test_a_valid_metar_round_trips(
    time, delay_min, direction, speed, margin, unit, thunder, temperature, pressure, tail
):
    gust = margin and speed + margin
    wind = f"{direction or 'VRB':0>3}{speed:02}{f'G{gust:02}' if gust else ''}{unit.name}"
    air = f"{'M' if temperature < 0 else ''}{abs(temperature):02}/M61 Q{pressure:04}"
    text = f"METAR SBPA {time:%d%H%M}Z {wind} 9999 {thunder}BKN020 {air}{tail}"

    [(report, observation, _)] = decode_text(text, time + timedelta(minutes=delay_min))
    assert (report.station, report.time, report.body) == ("SBPA", time, text)
    assert (observation.direction_deg, observation.unit) == (direction, unit)
    assert observation.speed_ms == pytest.approx(speed * MS_PER_UNIT[unit], abs=0.0051)
    assert observation.gust_ms == (gust and pytest.approx(gust * MS_PER_UNIT[unit], abs=0.0051))
    assert (observation.temperature_c, observation.pressure_hpa) == (temperature, pressure)
    assert bool(observation.weather & Weather.THUNDER) == bool(thunder)
    assert observation.detail is None
    assert observation == decode_carefully(text)


@given(
    cover=st.integers(0, 9),
    tens=st.integers(1, 36),
    speed=st.integers(1, 49),
    peak=st.integers(1, 98),
    tenths=st.integers(-400, 450),
    unit=st.sampled_from([Unit.MPS, Unit.KT]),
)
def test_a_valid_synop_round_trips(cover, tens, speed, peak, tenths, unit):
    temperature = f"1{int(tenths < 0)}{abs(tenths):03}"
    text = (
        f"AAXX 2912{1 if unit is Unit.MPS else 4} 15015 01597 {cover}{tens:02}{speed:02} {temperature} "
        f"21450 39390 333 911{peak:02}="
    )
    [(report, observation, _)] = decode_text(text, NOW)
    assert (report.station, report.time) == ("15015", datetime(2024, 2, 29, 12, tzinfo=UTC))
    assert (observation.direction_deg, observation.temperature_c) == (tens * 10, tenths / 10)
    expected = [speed * MS_PER_UNIT[unit], peak * MS_PER_UNIT[unit]]
    assert [observation.speed_ms, observation.peak_ms] == pytest.approx(expected, abs=0.0051)
