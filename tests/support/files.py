"""Small files in each layout, and ways to read them."""

import io
import zipfile
from datetime import UTC, datetime

from windstream.decode import decode_report
from windstream.formats import ReadOptions, read_bytes
from windstream.model.reports import UNREADABLE, RawReport
from windstream.model.stations import Station

FETCHED_AT = datetime(2026, 9, 1, tzinfo=UTC)

PORTAL_PREAMBLE = """REGIÃO:;S
UF:;RS
ESTAÇÃO:;SÃO EXEMPLO
CODIGO (WMO):;A999
LATITUDE:;-29,5
LONGITUDE:;-53,25
ALTITUDE:;103,1
DATA DE FUNDAÇÃO:;07/05/00
"""
PORTAL_HEADER = (
    "Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);"
    "PRESSÃO ATMOSFERICA MAX.NA HORA ANT. (AUT) (mB);PRESSÃO ATMOSFERICA MIN. NA HORA ANT. (AUT) (mB);"
    "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C);"
    "TEMPERATURA MÍNIMA NA HORA ANT. (AUT) (°C);TEMPERATURA ORVALHO MAX. NA HORA ANT. (AUT) (°C);"
    "VENTO, DIREÇÃO HORARIA (gr) (° (gr));VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);\n"
)
PORTAL_ROWS = """2021/10/12;2300 UTC;0;1003,5;1004;1002,9;29,1;30,2;28,8;18;310;4,2;,8;
2021/10/13;0000 UTC;12,4;1006;1006,5;1003,1;19,4;29,1;19,2;19;225;26,4;9,1;
2021/10/13;0100 UTC;;;;;;;;;;;;
"""
PORTAL = PORTAL_PREAMBLE + PORTAL_HEADER + PORTAL_ROWS

IEM = """station,valid,sknt,metar,snowdepth
JFK,2019-11-01 00:24,26.00,KJFK 010024Z 18026G31KT 6SM BR OVC005 19/19 A2968,M
JFK,2019-11-02 13:51,22.00,KJFK 021351Z 18022G34KT 8SM OVC005 19/19 A2966,M
"""

LOGGER = "time,speed,gust\n2024-03-19 12:00:00,12.4,21.5\n2024-03-19 12:10:00,11.0,18.2\n"
TOA5 = """"TOA5","Ridge","CR1000","1234","CR1000.Std.26","CPU:mast.CR1","5678","Table1"
"TIMESTAMP","RECORD","WS_ms_Avg","WS_ms_Max","WS_ms_TMx","WindDir_D1_WVT","WindDir_SD1_WVT","AirTC_Avg"
"TS","RN","meters/second","meters/second","meters/second","Deg","Deg","Deg C"
"","","Avg","Max","TMx","WVc","WVc","Avg"
"2024-03-19 12:00:00",0,4.7,7.1,"2024-03-19 11:53:00",33.5,5,26.7
"2024-03-19 12:10:00",1,5.0,"NAN","2024-03-19 12:03:00",37.9,5,26.8
"""
SMN = """FECHA     HORA  TEMP   HUM   PNM    DD    FF     NOMBRE
          [HOA]  [ºC]   [%]  [hPa]  [gr] [km/hr]
 01022024     0  19.7   74  1013.7   60   36     VILLA EJEMPLO AERO
 01022024     0   4.4   86          990   18     CERRO ÑUÑEZ
"""
BOM = (
    "hm,Station Number,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local time,"
    "Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local standard time,"
    "Wind speed in km/h,Wind speed quality,Wind direction in degrees true,Wind direction quality,"
    "Speed of maximum windgust in last 10 minutes in  km/h,Quality of speed of maximum windgust,#\n"
    "hm,009999,2015,01,01,01,00,2015,01,01,00,00, 18.0,N, 40,N, 36.0,N,#\n"
    "hm,009999,2015,01,01,01,30,2015,01,01,00,30, 18.0,N, 40,N,225.9,W,#\n"
)


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def read(content, name="file.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_bytes(data, name, ReadOptions(FETCHED_AT, **options))


def reports(content, name="file.csv", **options):
    return [item for item in read(content, name, **options) if isinstance(item, RawReport)]


def stations(content, name="file.csv", **options):
    return [item for item in read(content, name, **options) if isinstance(item, Station)]


def observed(content, name="file.csv", **options):
    """Station, time and observation of each report; or the reason why it is unreadable."""
    return [
        report.layout if report.format == UNREADABLE else (report.station, report.time, decode_report(report))
        for report in reports(content, name, **options)
    ]


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()
