"""Linking gales into storms, and a storm's motion and outline."""

import math
import random
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

from windstream.model.events import Verdict
from windstream.model.storms import Gale
from windstream.storms.footprint import outline
from windstream.storms.linking import LONGEST, Linker, is_routine
from windstream.storms.motion import fit_motion

START = datetime(2024, 3, 21, 22, tzinfo=UTC)
DEGREE_KM = 111.195


def gale(station, hour, east_km=0, north_km=0, gust_ms=22, routine=False):
    time = START + timedelta(hours=hour)
    place = north_km / DEGREE_KM, (east_km / DEGREE_KM + 180) % 360 - 180
    return Gale(station, time, time, gust_ms, Verdict.NON_SYNOPTIC, *place, routine)


def linked(gales):
    linker = Linker(lambda day: [each for each in gales if each.time.date() == day])
    return {tuple(linker.storm_of(each)) for each in gales}


def names(*gales):
    return sorted("".join(each.station for each in storm) for storm in linked(gales))


@pytest.mark.parametrize(
    ("hour", "east_km", "storms"), [(3, 149, ["AB"]), (3.1, 0, ["A", "B"]), (0, 151, ["A", "B"])]
)
def test_a_link_is_bounded_in_time_and_distance(hour, east_km, storms):
    assert names(gale("A", 0), gale("B", hour, east_km)) == storms


def test_a_link_crosses_the_date_line():
    assert names(gale("A", 0, 179.7 * DEGREE_KM), gale("B", 1, 180.3 * DEGREE_KM)) == ["AB"]


def test_a_station_with_no_position_has_storms_of_its_own():
    assert names(gale("A", 0), gale("B", 0)._replace(latitude=None, longitude=None)) == ["A", "B"]


def test_a_routine_gale_joins_the_nearer_storm_and_does_not_bridge_them():
    ends = gale("A", 0), gale("C", 4, 200)
    assert names(*ends, gale("B", 3, 120)) == ["ABC"]
    assert names(*ends, gale("B", 3, 120, routine=True)) == ["A", "BC"]


def test_routine_gales_far_from_any_other_make_a_storm_together():
    routine = [gale(station, 2 * step, routine=True) for step, station in enumerate("BCD", 1)]
    assert names(gale("A", 0), *routine) == ["AB", "CD"]


@pytest.mark.parametrize(
    ("days_before", "gust_ms", "routine"),
    [
        ((3, 10, 17, 24), 24, True),
        ((3, 10, 17, 24), 28, False),  # unusual even there
        ((2, 3, 4, 5, 6, 7), 22, False),  # one windy week
        ((3, 10, 17, 60), 22, False),
        ((-3, -10, -17, -24), 22, False),
    ],
)
def test_a_gale_is_routine_if_most_recent_weeks_had_one_like_it(days_before, gust_ms, routine):
    earlier = sorted(gale("A", -24 * days) for days in days_before)
    assert is_routine(gale("A", 0, gust_ms=gust_ms), earlier) is routine


def test_an_endless_chain_is_cut_and_only_its_nearby_days_are_read():
    chain = [gale("AB"[step % 2], 2 * step) for step in range(360)]
    assert [len(storm) for storm in linked(chain[:37])] == [37]
    assert all(storm[0].time.date() == storm[-1].time.date() for storm in linked(chain[:38]))
    read = []
    linker = Linker(lambda day: read.append(day) or [each for each in chain if each.time.date() == day])
    assert len(linker.storm_of(chain[180])) == 12
    assert max(read) - min(read) <= LONGEST + timedelta(days=2)


def test_a_chain_across_a_continent_is_cut():
    storms = linked([gale(f"S{step}", 0, 100 * step) for step in range(60)])
    assert sorted(map(len, storms)) == [9, 17, 17, 17]


@pytest.mark.parametrize("seed", range(5))
def test_every_gale_has_one_storm_whichever_is_asked_first(seed):
    chance = random.Random(seed)
    gales = [
        gale(f"S{step}", chance.randrange(130), chance.uniform(0, 300), routine=chance.random() < 0.3)
        for step in range(80 + 50 * seed)
    ]
    storms = linked(gales)
    assert sorted(each for storm in storms for each in storm) == sorted(gales)
    assert linked(chance.sample(gales, len(gales))) == storms


@pytest.mark.parametrize("towards_deg", [20, 135, 270])
def test_a_front_is_recovered_from_hourly_reports(towards_deg):
    east, north = math.sin(math.radians(towards_deg)), math.cos(math.radians(towards_deg))
    chance = random.Random(0)
    places = [(chance.uniform(0, 400), chance.uniform(0, 400)) for _ in range(25)]
    motion = fit_motion([gale("S", math.ceil((x * east + y * north) / 54), x, y) for x, y in places])
    assert motion == (pytest.approx(towards_deg, abs=5), pytest.approx(15, rel=0.1))


@pytest.mark.parametrize(
    "arrivals",
    [
        [(0, 0, 0), (1, 60, 0), (1, 60, 60)],
        [(hour, 60 * hour, 0) for hour in range(6)],
        [(0, x, y) for x in (0, 90, 180) for y in (0, 90)],
        [(0, 0, 0), (0, 0, 9), (1, 9, 0), (1, 9, 9)],
        [(0, 0, 0), (3, 0, 90), (3, 90, 0), (0, 90, 90), (1, 180, 0), (2, 180, 90)],
    ],
    ids=["too few", "in a row", "all at once", "within the rounding", "scattered"],
)
def test_no_motion_is_given_where_the_stations_do_not_fix_it(arrivals):
    assert fit_motion([gale("S", *arrival) for arrival in arrivals]) is None


def area(ring):
    return sum(x * next_y - next_x * y for (x, y), (next_x, next_y) in pairwise(ring)) / 2


def test_one_station_has_a_closed_anticlockwise_outline():
    [ring] = outline([(0, -50)])
    assert ring[0] == ring[-1]
    assert area(ring) * DEGREE_KM**2 == pytest.approx(math.pi * 15**2, rel=0.02)


def test_an_outline_is_cut_at_the_date_line():
    parts, [whole] = outline([(-17, 179.5), (-18, -179.5)]), outline([(-17, 9.5), (-18, 10.5)])
    assert all(179 < abs(x) <= 180 for ring in parts for x, _ in ring)
    assert sum(map(area, parts)) == pytest.approx(area(whole), rel=0.001)
