import csv
import gzip
from datetime import UTC, datetime

import pytest

from windstream.decode import decode_text
from windstream.decode.metar.decoder import decode_carefully, decode_metar, decode_well_formed
from windstream.model.errors import UnreadableReportError
from windstream.model.observations import Note, Weather, flag_names
from windstream.model.units import KNOT_MS, Unit


def knots(value):
    return None if value is None else round(value * KNOT_MS, 2)


def with_wind(group, station="SBGR"):
    return decode_metar(f"{station} 311000Z {group} 9999 FEW020 25/20 Q1010")


def wind_of(observation):
    return observation.direction_deg, observation.speed_ms, observation.gust_ms


@pytest.mark.realdata
def test_every_irregular_report_has_its_expected_outcome(shared):
    with (shared / "reference/irregular_reports.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(rows) == 40
    for row in rows:
        day = datetime.fromisoformat(row["date"]).replace(hour=12, tzinfo=UTC)
        report, observation, _ = decode_text(row["report"], day)[0]
        assert (report.station, report.time.date()) == (row["report"][:4], day.date())
        doubted = observation is not None and bool(observation.notes & Note.DOUBTFUL)
        if row["outcome"] == "no_wind":
            assert observation is None or (wind_of(observation) == (None, None, None) and not doubted), row
        elif row["outcome"] == "doubtful" or (doubted and row["outcome"] == "read_or_doubtful"):
            assert (doubted, observation.speed_ms) == (True, None), row
            assert observation.detail.candidates, row
        else:
            assert observation.speed_ms == knots(int(row["speed_kt"])), row
            assert observation.gust_ms == knots(int(row["gust_kt"]) if row["gust_kt"] else None), row
            assert not row["direction"] or observation.direction_deg == int(row["direction"]), row


@pytest.mark.parametrize(
    ("group", "wind", "notes"),
    [
        ("18015G25KT", (180, 7.72, 12.86), []),
        ("18015G25KT 150V210", (180, 7.72, 12.86), []),
        ("00000KT", (None, 0, None), []),
        ("27012G19MPS", (270, 12, 19), []),
        ("270120G150KMH", (270, 33.33, 41.67), []),
        ("270105G130KT", (270, 54.02, 66.88), []),
        ("E18010KT", (180, 5.14, None), []),
        ("VRB25G45KT", (None, 12.86, 23.15), ["variable_direction"]),
        ("180P99KT", (180, 50.93, None), ["lower_bound"]),
        ("18040GP49MPS", (180, 40, 49), ["lower_bound"]),
        ("///15G25KT", (None, 7.72, 12.86), []),
        ("180//KT", (180, None, None), []),
        ("/////G35KT", (None, None, 18.01), []),
        ("18009G//KT", (180, 4.63, None), []),
        ("/////KT", (None, None, None), []),
        ("99999KT", (None, None, None), []),
        ("10000", (None, None, None), []),
        ("18015G10KT", (180, 7.72, 5.14), []),  # for the checks to flag
    ],
)
def test_winds_that_follow_the_code(group, wind, notes):
    observation = with_wind(group)
    assert (wind_of(observation), flag_names(Note, observation.notes)) == (wind, notes)


@pytest.mark.parametrize(
    "group",
    [
        *("18015G3 5KT", "18015 G35KT", "18015G35 KT", "180 15G35KT", "18015KT G35", "18015G35KTS"),
        *("18015K35KT", "18015G035KT", "180015G035KT", "1801535KT", "18O15G35KT", "180/15KT RAF.35KT"),
        *("1815G35KT", "18015G35KT4000", "18015G35KTCAVOK", "18015G35K", "18015KT 150V210 G35KT"),
        *("311000Z 18015G35KT", "31100 18015G35KT", "18015G35KT 18015G35KT", "8000 18015G35KT"),
        *("18015GT35KT", "18015GG35KT", "18015GST35KT", "18015G/35KT", "18015/G35KT", "18015G-35KT"),
        *("18015-35KT", "18015KTGT35KT", "18015KT GUST 35KT", "18015 GUSTING 35KT", "18015KT 8000 G35KT"),
        *("FEW010 18015G35KT", "8000 -RA BR 18015G35KT", "///// 18015G35KT", "XXKTX4KT 18015G35KT"),
    ],
)
def test_a_slip_with_one_reading_is_repaired_and_recorded(group):
    observation = with_wind(group)
    assert wind_of(observation) == (180, knots(15), knots(35))
    assert observation.notes == Note.REPAIRED
    assert observation.detail.remarks


@pytest.mark.parametrize(
    ("group", "speeds_kt", "gust_kt"),
    [
        ("110047KT", [4, 7, 47], None),
        ("180250KT", [25, 20, 50], None),
        ("000004KT", [0, 4], None),
        ("15383KT", [3, 83], None),
        ("2781KT", [81], None),
        ("1805G35KT", [15, 25, 5], 35),
        ("18X15G45KT", [15], 45),
        ("18015G350KT", [15, 15, 15], None),
        ("18015KT 45KT", [15, 15], None),
        ("18015KT45KT", [15, 15], None),
        ("18018KT 17008KT", [18, 8], None),
        ("PEYPPIKT", [8], None),
        ("180I5KT", [], None),
    ],
)
def test_a_doubtful_wind_has_candidates_but_no_speed(group, speeds_kt, gust_kt):
    observation = with_wind(group)
    assert observation.notes == Note.DOUBTFUL
    assert (observation.speed_ms, observation.gust_ms) == (None, knots(gust_kt))
    assert [wind.speed_ms for wind in observation.detail.candidates] == list(map(knots, speeds_kt))
    assert observation.temperature_c == 25


@pytest.mark.parametrize(("station", "unit", "speed_ms"), [("SAWE", Unit.KT, 5.14), ("UUEE", Unit.MPS, 10)])
def test_a_missing_unit_is_the_regions_usual_one(station, unit, speed_ms):
    observation = with_wind("29010", station)
    assert (observation.speed_ms, observation.unit) == (speed_ms, Unit.UNSTATED)
    assert observation.notes == Note.UNIT_ASSUMED
    assert observation.detail.candidates[0].unit == unit
    assert {wind.unit for wind in observation.detail.candidates} == {Unit.KT, Unit.MPS, Unit.KMH}


@pytest.mark.parametrize(
    ("groups", "weather"),
    [
        (
            "+TSGRRA BKN020 FEW030CB 25/20 Q1010",
            Weather.THUNDER | Weather.HAIL | Weather.RAIN | Weather.CUMULONIMBUS,
        ),
        ("VCTS FEW030TCU 25/20 Q1010", Weather.THUNDER | Weather.TOWERING_CUMULUS),
        ("SQ +FC BLDU 25/20 Q1010", Weather.SQUALL | Weather.FUNNEL_CLOUD | Weather.DUST),
        ("//////CB 25/20 Q1010 RETS", Weather.THUNDER | Weather.CUMULONIMBUS),
        ("T SRA FEW030C B 25/20 Q1010", Weather.THUNDER | Weather.RAIN | Weather.CUMULONIMBUS),
        ("25/20 Q1010 R ETS", Weather.THUNDER),
        ("25/20 Q1010 RET S", Weather.THUNDER),
        ("2500MTS 20KTS SCTS020 TSCT030 25/20 Q1010", 0),
        ("25/20 Q1010 RMK TS OHD CB W TSNO RETS", 0),
    ],
)
def test_weather(groups, weather):
    assert decode_metar(f"SBGR 311000Z 18005KT 4000 {groups}").weather == weather


@pytest.mark.parametrize(
    "word", ["TEMPO", "BECMG", "FM1200", "PROB30", "INTER", "RMK", "TENPO", "BCMG", "TEMP0"]
)
@pytest.mark.parametrize("observed", ["18005KT 9999", "9999 25/20", "9999 25/20 Q1010"])
def test_a_trend_is_never_the_observation(word, observed):
    report = f"SBGR 311000Z {observed}"
    with_trend = decode_metar(f"{report} {word} 27030G55KT +TSRA FEW030CB 18/17 Q1001")
    assert with_trend._replace(fingerprint=0) == decode_metar(report)._replace(fingerprint=0)


@pytest.mark.parametrize(
    "groups",
    [
        "FEW029TCU SCT250 09028G48KT 7SM 32/25 A3008",
        "7SM FEW029TCU 32/25 09028G48KT A3008",
        "7SM FEW029TCU 32/25 A3008 RETS 09028G48KT TEMPO 27050KT",
    ],
)
def test_a_well_formed_wind_is_read_anywhere_before_the_trend(groups):
    observation = decode_metar(f"METAR KCOF 281855Z {groups}")
    assert (wind_of(observation), observation.notes) == ((90, knots(28), knots(48)), Note.REPAIRED)
    assert (observation.temperature_c, len(observation.detail.remarks)) == (32, 1)


def test_a_misspelt_gust_marker_keeps_its_gust():
    assert wind_of(with_wind("15015GT20KT")) == (150, knots(15), knots(20))


@pytest.mark.parametrize(
    ("text", "speed_kt"),
    [
        ("SBGR 311000Z 18005KT 9999 FEW020 27028G48KT 25/20 Q1010", 5),
        ("SBGR 311000Z 18005KT 9999 FEW020 25/20 Q1010 27028G48KT", 5),
        ("SBGR 311000Z 18005G15KT 9999 G48KT 25/20 Q1010", 5),
        ("27028G48KT SBGR 311000Z 18005KT 9999 25/20 Q1010", 5),
        ("SBGR 311000Z CALM 9999 27028G48KT 25/20 Q1010", 0),
        ("SBGR 311000Z 9999 FEW020 2728G48KT 25/20 Q1010", None),
        ("SBGR 311000Z 9999 FEW020 27028G48 25/20 Q1010", None),
        ("SBGR 311000Z 9999 FEW020 WIND 2000FT 27028G48KT 25/20 Q1010", None),
        ("SBGR 311000Z /////KT 9999 25/20 Q1010 27028G48KT", None),
        ("SBGR 311000Z 9999 25/20 Q1010 XEMPO 27028G48KT", None),
    ],
)
def test_wind_like_text_that_is_not_read_is_flagged_and_quoted(text, speed_kt):
    observation = decode_metar(text)
    assert observation == decode_carefully(text)
    assert observation.notes == (Note.DOUBTFUL if speed_kt is None else Note.REPAIRED)
    assert (observation.speed_ms, "G48" in " ".join(observation.detail.remarks)) == (knots(speed_kt), True)
    assert observation.gust_ms != knots(48)


@pytest.mark.parametrize(
    "other", ["WS020/24045KT", "PK WND 24045KT/50", "TEMPO 24045KT", "BLU 24045KT", "RMK 24045KT"]
)
def test_shear_peaks_and_forecasts_are_not_flagged(other):
    assert decode_metar(f"KJFK 311000Z 18005KT 9999 25/20 Q1010 {other}").notes == 0


def test_whatever_follows_the_pressure_is_not_the_observation():
    observation = decode_metar("UUEE 311000Z CAVOK M05/M09 Q1010 R24/290050 XEMPO 27020G30MPS TSRA")
    assert (*wind_of(observation), observation.weather) == (None, None, None, 0)


@pytest.mark.parametrize(
    ("groups", "temperature_c", "pressure_hpa"),
    [
        ("M05/M09 A2992", -5, 1013.2),
        ("25/// Q////", 25, None),
        ("///// Q0995", None, 995),
        ("25/20 Q1013 A2994", 25, 1013),
        ("BKN070 2 2/17 Q10 18", 22, 1018),
        ("BKN08 0 21/21Q101      3", 21, 1013),
        ("R09R/1100 R27L /1500 18 /18 Q1013", 18, 1013),
        ("04/-04 QNH 10017", 4, 1001.7),
        ("1/2SM 12/ RMK T0118", 12, None),
    ],
)
def test_temperature_and_pressure(groups, temperature_c, pressure_hpa):
    observation = decode_metar(f"SBGR 311000Z 18005KT {groups}")
    assert (observation.temperature_c, observation.pressure_hpa) == (temperature_c, pressure_hpa)


@pytest.mark.parametrize(
    ("remark", "speed_kt", "age_min"),
    [
        ("18052/0010", 52, 14),
        ("18052/2355", 52, 29),
        ("18052/55", 52, 29),
        ("180105/10", 105, 14),
        ("18052/1210", 52, None),
        ("1852/0010", None, None),
    ],
)
def test_peak_wind_has_its_own_time(remark, speed_kt, age_min):
    observation = decode_metar(f"KJFK 010024Z 18026G31KT 6SM OVC005 19/19 A2968 RMK AO2 PK WND {remark} $")
    assert (observation.gust_ms, observation.peak_ms) == (knots(31), knots(speed_kt))
    assert observation.peak_age_s == (age_min and age_min * 60)


@pytest.mark.parametrize("mark", ["COR", "CCA"])
@pytest.mark.parametrize("position", range(8))
def test_a_correction_is_seen_in_any_position(mark, position):
    words = ["METAR", "SBGR", "311000Z", "18005KT", "9999", "25/20", "Q1010"]
    observation = decode_metar(" ".join([*words[:position], mark, *words[position:]]))
    assert (observation.notes, observation.speed_ms) == (Note.CORRECTION, knots(5))
    assert (observation.temperature_c, observation.pressure_hpa) == (25, 1010)


@pytest.mark.parametrize(
    ("report", "reason"),
    [
        ("METAR NCPK 011200Z AUTO NIL=", "NIL"),
        ("TAF SBGR 311000Z 18005KT 9999", "forecast"),
        ("SBSP 240211Z 2406/2506 05003KT 8000", "forecast"),
        ("SBSP 240211Z 240624 05003KT 8000", "forecast"),
        ("SBJP 151800Z 32570 41414 10312 20234 40109=", "SYNOP"),
        ("SBSP 310400Z AUTO /////KT //// NCD ///// Q////=", "no wind"),
        ("", "empty"),
        ("SBGR 311000Z 18005KT 9999 25/20 Q1010" + " X" * 3000, "longer"),
    ],
)
def test_what_is_no_observation_has_a_reason(report, reason):
    with pytest.raises(UnreadableReportError, match=reason):
        decode_metar(report)


def test_a_fingerprint_ignores_station_time_and_line_wraps():
    original = decode_metar("SPECI SBPF 291540Z 34030G50KT 4000 HZ NSC 29/17 Q1003=").fingerprint
    assert decode_metar("SBPA 291515Z 34030G50KT 4000 HZ\n NSC 29/17 Q10 03").fingerprint == original
    assert decode_metar("SBPA 291515Z 34030G51KT 4000 HZ NSC 29/17 Q1003").fingerprint != original


@pytest.mark.realdata
def test_both_paths_agree_on_the_worlds_reports(shared):
    with gzip.open(shared / "data/metar/world/awc_metars.cache_2025-08_as_served.csv.gz", "rt") as file:
        reports = [line.partition(",")[0] for line in file]
    fast = {report: observation for report in reports if (observation := decode_well_formed(report))}
    assert len(fast) > 3500
    assert [report for report, observation in fast.items() if observation != decode_carefully(report)] == []
