"""A row of made-up aerodromes, and squalls that cross them."""

from tests.support.reports import NOON, hours, metar
from windstream.model.stations import Station
from windstream.store import stations

# From west to east, 100 km apart, so that each can be linked only to the next. Every other one lies 55 km south.
MASTS = [
    Station(
        f"SXA{letter}",
        "aerodrome",
        f"Mast {letter}",
        latitude=-28.0 - number % 2 / 2,
        longitude=-55.0 + number,
    )
    for number, letter in enumerate("ABCDEF")
]


def place_masts(database):
    database.run(stations.register, MASTS)


def squall(station, hour, gust_kt=45, first=-12, last=12):
    """Hourly reports around a thunderstorm gust at this hour after noon. Each station has its own pressure."""
    pressure = 1000 + sum(station.encode()) % 10
    reports = []
    for step in range(first, last + 1):
        air = f"20/18 Q{pressure + 3}" if step >= 0 else f"{29 + step // 3}/18 Q{pressure}"
        wind = f"{90 + 10 * (step % 3):03}{5 + step % 4:02}KT 9999 FEW030"
        if step == 0:
            wind = f"27025G{gust_kt}KT 2000 +TSRA BKN015 FEW030CB"
        reports.append(metar(station, NOON + hours(hour + step), f"{wind} {air}"))
    return reports


def stored_storms(database):
    """Each storm's stations in the order in which it hit them, by id."""
    with database.transaction() as connection:
        query = "SELECT storm, array_agg(station ORDER BY time, station) FROM gales GROUP BY 1 ORDER BY 1"
        return dict(connection.execute(query).fetchall())
