import pytest

from tests.support.files import (
    PORTAL,
    PORTAL_HEADER,
    PORTAL_ROWS,
    observed,
    reports,
    stations,
    utc,
)
from windstream.decode import decode_report
from windstream.decode.merge import merge
from windstream.formats.reading.dates import NO_TIME
from windstream.model.errors import WindstreamError
from windstream.model.observations import Kind, Note, Observation
from windstream.model.reports import RawReport
from windstream.model.stations import Station
from windstream.model.units import Unit

WEB_HEADER = '"Data";"Hora (UTC)";"Vel. Vento (m/s)";"Dir. Vento (m/s)";"Raj. Vento (m/s)"\n'
WEB_TABLE = WEB_HEADER + '"03/10/2021";"0100";"2,7";"101,0";"5,3"\n'
BDMEP = """Nome: EXEMPLO
Codigo Estacao: A998
Latitude: -30.75
Longitude: -55.4
Data Inicial: 2024-11-08
Periodicidade da Medicao: Horaria

Data Medicao;Hora Medicao;PRESSAO ATMOSFERICA REDUZIDA NIVEL DO MAR, AUT(mB);VENTO, RAJADA MAXIMA(m/s);
2024-11-08;0000;1017,7;3,5;
2024-11-08;0100;null;null;
"""


def test_a_portal_row_is_kept_verbatim_and_decoded_by_its_header():
    report = reports(PORTAL.encode("latin-1"))[1]
    assert (report.source, report.body) == ("inmet-portal", PORTAL_ROWS.splitlines()[1])
    assert observed(PORTAL)[1] == (
        "A999",
        utc(2021, 10, 13),
        Observation(
            Kind.HOURLY,
            direction_deg=225,
            speed_ms=9.1,
            gust_ms=26.4,
            temperature_c=19.4,
            temperature_max_c=29.1,
            temperature_min_c=19.2,
            pressure_hpa=1006,
            pressure_max_hpa=1006.5,
            pressure_min_hpa=1003.1,
            rain_mm=12.4,
            unit=Unit.MPS,
            notes=Note.AUTOMATIC,
        ),
    )


def test_the_preamble_describes_the_station():
    expected = Station("A999", "inmet", "SÃO EXEMPLO", "BR", "RS", -29.5, -53.25, 103.1)
    assert stations(PORTAL.encode("latin-1")) == [expected]


def test_the_catalogue_gives_stations():
    catalogue = "DC_NOME;SG_ESTADO;VL_LATITUDE;VL_LONGITUDE;CD_ESTACAO\nEXEMPLO;BA;-17,5;-38,75;A422\nX;;;;\n"
    assert stations(catalogue) == [Station("A422", "inmet", "EXEMPLO", "BR", "BA", -17.5, -38.75)]
    assert observed(catalogue) == ["the row has no station code"]


def test_bdmep_has_the_columns_that_the_user_picked():
    (station, time, first), (_, _, second) = observed(BDMEP)
    assert (station, time, first.gust_ms, first.pressure_hpa) == ("A998", utc(2024, 11, 8), 3.5, None)
    assert second.gust_ms is None
    assert reports(BDMEP)[0].source == "inmet-bdmep"


def test_bdmep_states_its_first_day_which_settles_the_date_order():
    assert observed(BDMEP.replace("2024-11-08;", "11/8/2024;")) == observed(BDMEP)


def test_the_web_table_has_the_day_first_and_its_own_column_order():
    [(_, time, observation)] = observed(WEB_TABLE, station="b807")
    assert (time, observation[1:4]) == (utc(2021, 10, 3, 1), (101, 2.7, 5.3))


@pytest.mark.parametrize(
    ("title", "name", "given", "station"),
    [
        ("", "export.csv", "B807", "B807"),
        ("", "a326_2021.csv", None, "A326"),
        ("", "BOM JESUS (A326).csv", "B807", "A326"),
        ("", "INMET_NE_PI_A326_BOM JESUS_01-01-2021_A_31-12-2021.CSV", None, "A326"),
        ("BOM JESUS (A326);\n", "export.csv", "B807", "A326"),
    ],
)
def test_where_the_station_comes_from(title, name, given, station):
    assert reports(title + WEB_TABLE, name, station=given)[0].station == station


def test_a_station_column_files_each_row_apart():
    table = "CD_ESTACAO,DT_MEDICAO,HR_MEDICAO,VEN_RAJ\nA001,2024-01-01,0,3.5\nA002,2024-01-01,100,4.5\n"
    rows = [(station, time.hour, observation.gust_ms) for station, time, observation in observed(table)]
    assert rows == [("A001", 0, 3.5), ("A002", 1, 4.5)]


def test_the_date_may_hold_the_hour():
    table = "Data;Raj. Vento\n13/10/2021 00:00;5,3\n13/10/2021 01:00;6\n"
    assert [report.time for report in reports(table, station="A001")] == [
        utc(2021, 10, 13, hour) for hour in (0, 1)
    ]


def test_files_joined_end_to_end_keep_their_own_stations_and_columns():
    joined = PORTAL + BDMEP + "BOM JESUS (A326)\n" + WEB_TABLE
    assert observed(joined) == observed(PORTAL) + observed(BDMEP) + observed(WEB_TABLE, station="A326")


def test_a_row_without_a_time_is_kept_and_the_file_goes_on():
    spoilt = PORTAL.replace("2021/10/12", "2021/13/45")
    assert observed(spoilt) == [NO_TIME, *observed(PORTAL)[1:]]
    assert reports(spoilt)[0].body.startswith("2021/13/45;2300 UTC;0;")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PORTAL_HEADER + PORTAL_ROWS, {}, "names no station: give --station"),
        (BDMEP.replace("RAJADA MAXIMA", "RAJADA MAXIMA DIARIA"), {}, "daily or monthly values"),
        ("Data;Raj. Vento\n2021-10-03;5,3\n", {"station": "A001"}, "no hour column"),
        ("Data;Raj. Vento\n" + "2021-10-03 00:00:00;5,3\n" * 2, {"station": "A001"}, "no hour column"),
        ("Data;Hora;Chuva (mm)\n2021-10-03;0100;5,3\n", {"station": "A001"}, "no wind speed or gust"),
        (BDMEP.replace("Hora Medicao", "Hora (Brasília)"), {}, "times are local.* give --timezone"),
        ("Horário de Brasília\n" + BDMEP, {}, "times are local"),
        (PORTAL.replace("VELOCIDADE HORARIA", "RAJADA"), {}, "the gust may be any of"),
        (WEB_TABLE.replace("03/10/", "10/3/"), {"station": "A001"}, "give --date-order"),
        (WEB_TABLE + '"03/11/2021";"0000";"";"";""\n', {"station": "A001"}, "give --date-order"),
    ],
)
def test_a_wrong_or_ambiguous_table_is_refused_with_its_cause(text, options, message):
    with pytest.raises(WindstreamError, match=f"^file.csv: .*{message}"):
        reports(text, **options)


def test_a_table_converted_to_other_units_or_hours_is_read_as_it_says():
    converted = observed(
        PORTAL.replace("(m/s)", "(km/h)").replace("Hora UTC", "Hora (UTC-3)").replace(" UTC;", ";")
    )
    station, time, observation = converted[1]
    assert (station, time, observation.gust_ms, observation.rain_mm) == (
        "A999",
        utc(2021, 10, 13, 3),
        7.33,
        12.4,
    )
    local = observed(BDMEP.replace("Hora Medicao", "Hora local"), timezone="UTC-3")
    assert local[0][1] == utc(2024, 11, 8, 3)


def test_a_users_table_with_inmets_names_does_not_get_inmets_units():
    with pytest.raises(WindstreamError, match="give --timezone ZONE --unit"):
        reports("data;hora;vel vento\n2021-10-13;12:00;20\n", station="TORRE")


def test_a_manned_station_in_old_bdmep_whose_header_lacks_a_separator():
    text = (
        "Estação           : VILA EXEMPLO - SP (OMM: 83999)\nLatitude  (graus) : -23.5\nLongitude (graus) : -46.5\n"
        "Estacao;Data;Hora;Precipitacao;DirecaoVento;VelocidadeVentoInsolacao;Velocidade do Vento Media;\n"
        "83999;01/02/1995;1200;30;14;5;8.2;2.5;\n"
    )
    assert stations(text) == [Station("83999", "inmet", "VILA EXEMPLO", "BR", "SP", -23.5, -46.5)]
    assert observed(text) == [("83999", utc(1995, 2, 1, 12), Observation(Kind.SYNOP, 140, 5, unit=Unit.MPS))]


def test_a_manned_station_in_bdmep_has_coded_directions():
    text = BDMEP.replace("A998", "83999").replace(
        "RAJADA MAXIMA(m/s)", "VELOCIDADE HORARIA(m/s);VENTO, DIRECAO HORARIA(codigo)"
    )
    (_, _, first), (_, _, second) = observed(text.replace("3,5;", "3,5;14;").replace("null;null;", ";1;99;"))
    assert (first[:3], second.notes) == ((Kind.SYNOP, 140, 3.5), Note.VARIABLE_DIRECTION)


def test_an_old_workbook_has_a_row_a_day_and_a_column_an_hour():
    text = (
        ";VENTO VELOCIDADE (m/s);;VENTO, RAJADA MAXIMA (m/s);\nHORA UTC;0;100;0;100\n"
        "13/01/2015;0,5;0,9;2,2;NULL\n14/01/2015;1\n"
    )
    *hours, cut_off = observed(text, "_AP_A999_EXEMPLO.csv")
    assert [(code, time, each[2:4]) for code, time, each in hours] == [
        ("A999", utc(2015, 1, 13, 0), (0.5, 2.2)),
        ("A999", utc(2015, 1, 13, 1), (0.9, None)),
    ]
    assert cut_off == "the row has fewer cells than the header"


def test_importing_a_swapped_table_again_mends_what_was_archived_by_its_header():
    header, row = (
        "codigo_estacao,data,hora,vento_direcao,vento_vel,vento_rajada",
        "A999,23/09/2019,00,5.1,159,12.3",
    )
    [mended] = reports(f"{header}\n{row}\n")
    earlier = RawReport("A999", mended.time, row, "inmet-portal", "inmet", utc(2025, 1, 1), f",{header}")
    assert decode_report(earlier).direction_deg == 5.1
    assert merge([(each, decode_report(each)) for each in (earlier, mended)])[1][1:4] == (159, 5.1, 12.3)


def test_a_name_that_contradicts_the_option_is_refused():
    with pytest.raises(WindstreamError, match="its name says A326 but --station says B807"):
        reports(WEB_TABLE, "a326.csv", station="B807")


def test_the_option_settles_the_date_order():
    assert reports(WEB_TABLE, station="A001", date_order="mdy")[0].time == utc(2021, 3, 10, 1)
