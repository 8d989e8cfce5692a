"""Made-up files to import. No code of the product writes them, so every release gets the same bytes."""

import math
import random
from datetime import UTC, datetime, timedelta

DAY = datetime(2024, 3, 6, tzinfo=UTC)
HOUR = timedelta(hours=1)
AWKWARD = 'ação, a tab\t, "quotes" and \\N'
REGION = ("A701", "A711", "A713")
FAILING = "A714"  # its anemometer reads low in the third year

LEVELS = "station,years,gust_ms\nSBGR,20,40\nSBSP,22,36\nSBKP,10,38\nSBSJ,18,30\n"
BACKGROUND = "latitude,longitude,gust_ms,error_ms\n-26,-50,30,3\n-26,-43,30,3\n-20,-50,30,3\n-20,-43,30,3\n"
MAXIMA = "gust_ms\n" + "".join(f"{25 - 3 * math.log(-math.log(n / 61)):.1f}\n" for n in range(1, 61)) + "75\n"

_INMET_HEADER = (
    "Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);"
    "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);VENTO, DIREÇÃO HORARIA (gr) (° (gr));"
    "VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);"
)
_NOTABLE_METARS = {
    3: "090045KT CAVOK 25/18 Q1014",  # 4, 5 or 45 kt
    6: "08058KT CAVOK 26/18 Q1014",  # 8 kt, mistyped
    12: "27022G44KT 2000 +TSRA BKN020 FEW030CB 19/18 Q1017 RMK AO2 PK WND 27046/1150",
    20: "33018K39KT 2000 +TSRA BKN035CB 18/18 Q1016",
    30: "1805G35KT CAVOK 25/18 Q1014",
    36: "09061KT CAVOK 26/18 Q1014",
}


def write_samples(folder):
    """Two days of METAR, SYNOP, INMET and one-minute reports, with revisions and unreadable ones."""
    files = {
        "metar.txt": _metars().encode(),
        "synop.txt": _synops().encode(),
        "minutes.csv": _minutes().encode(),
        "inmet.csv": inmet_file("A001", DAY, 48) + b"2024/03/08;0000 UTC;0;900;20;90;broken;2;\n",
        "inmet-revised.csv": inmet_file("A001", DAY, 3, seed=1),
    }
    return _written(folder, files)


def write_history(folder, stations, years=3.1):
    """Long enough for return levels, and by default for class A."""
    start, hours = datetime(2019, 1, 1, tzinfo=UTC), round(years * 8766)
    return _written(folder, {f"{station}.csv": inmet_file(station, start, hours) for station in stations})


def inmet_file(station, start, hours, seed=0):
    """A breeze, with a gale or a thunderstorm every five days."""
    chance = random.Random(f"{station} {seed}").random  # the one method whose sequence Python keeps
    rows = []
    for hour in range(hours):
        speed, rain = 3 + 3 * chance(), 0.0
        gust, temperature = 1.5 * speed + chance(), 22 + 3 * math.sin(hour * math.pi / 12)
        pressure = 925 + math.sin(hour / 30)
        storm, phase = divmod(hour, 120)
        if phase == 0:
            peak = 14 - 2 * math.log(1 - chance())
        if storm % 2 and phase == 60:
            gust, rain = peak + 1, 0.2 - 8 * math.log(1 - chance())
        if storm % 2 and phase >= 60:
            temperature, pressure = temperature - 7 * 0.8 ** (phase - 60), pressure + 2 * 0.8 ** (phase - 60)
        if not storm % 2 and abs(phase - 60) < 20:
            gust = max(gust, peak * (1 - abs(phase - 60) / 40) - chance())
            speed, rain = gust / (1.6 + 0.2 * chance()), -8 * math.log(1 - chance()) * (phase == 60)
        if station == FAILING and hour > 2 * 8766:
            speed, gust = 0.4 * speed, 0.4 * gust
        if hour == 5030:
            gust = 48  # a spike in fair weather
        cells = (
            f"{rain:.1f};{pressure:.1f};{temperature:.1f};{1 + 359 * chance():.0f};{gust:.1f};{speed:.1f};"
        )
        rows.append(f"{start + hour * HOUR:%Y/%m/%d;%H%M} UTC;{cells.replace('.', ',')}\n")
    return f"CODIGO (WMO):;{station}\n{_INMET_HEADER}\n{''.join(rows)}".encode("latin-1")


def live_reports(station, time, gust_kt):
    """A breeze up to `time`, and then a squall."""
    breeze = [f"METAR {station} {time - hour * HOUR:%d%H%M}Z {_breeze(hour)}" for hour in range(8, 0, -1)]
    return "\n".join([*breeze, squall(station, time, gust_kt)])


def squall(station, time, gust_kt):
    return f"SPECI {station} {time:%d%H%M}Z 270{gust_kt // 2}G{gust_kt}KT 2000 +TSRA FEW030CB 19/18 Q1017"


def own_reports():
    report = {"station": "ROOF", "time": DAY.isoformat(), "speed_ms": 9.1, "gust_ms": 13.4}
    return [report, report | {"gust_ms": 12.4, "correction": True}, {"station": "ROOF", "note": AWKWARD}]


def _breeze(hour):
    return f"{100 + 10 * (hour % 5)}{5 + hour % 3:02}KT CAVOK {25 + hour % 3}/18 Q1014"


def _metars():
    lines = [
        f"{time:%Y%m%d%H%M} METAR {station} {time:%d%H%M}Z {notable.get(hour) or _breeze(hour)}="
        for station, notable in (("SBGR", _NOTABLE_METARS), ("SBSP", {12: _NOTABLE_METARS[20]}))
        for hour in range(48)
        for time in [DAY + hour * HOUR]
    ]
    lines += [
        "202403060900 METAR COR SBGR 060900Z 14012KT CAVOK 25/18 Q1014=",
        "202403061530 METAR SBGR 061530Z=",
        f"202403061630 {AWKWARD}=",
    ]
    return "\n".join(lines) + "\n"


def _synops():
    return "".join(
        f"{time:%Y%m%d%H%M} AAXX {time:%d%H}4 83781 32970 1090{5 + step % 3} 10250 20180 39250 40140=\n"
        for step in range(16)
        for time in [DAY + 3 * step * HOUR]
    )


def _minutes():
    rows = (
        f"JFK,NEW YORK,{DAY:%Y-%m-%d} 00:{n:02},{8 + n % 3},200,205,{11 + n % 4},0.0\n" for n in range(30)
    )
    return "station,station_name,valid(UTC),sknt,drct,gust_drct,gust_sknt,precip\n" + "".join(rows)


def _written(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return list(files)
