"""A gale at one station, and calm at its neighbours."""

from tests.support.reports import NOON, afternoon, hours, metar

NEIGHBOURS = ("SBKP", "SBSJ")  # 75 to 85 km from SBGR


def gale(station, top_kt=58, noon=NOON, last=12):
    """A wind that builds to its top at noon and fades. Each station has its own pressure, or they would be twins."""
    air = f"9999 FEW030 25/18 Q{1000 + sum(station.encode()) % 20}"
    gusts_kt = {hour: top_kt - abs(hour) * top_kt // 20 for hour in range(-12, last + 1)}
    return [
        metar(station, noon + hours(hour), f"{200 + 10 * (hour % 3)}{kt * 3 // 5:02}G{kt}KT {air}")
        for hour, kt in gusts_kt.items()
    ]


def quiet_neighbours(last=12):
    return [report for station in NEIGHBOURS for report in afternoon(station, last=last)]
