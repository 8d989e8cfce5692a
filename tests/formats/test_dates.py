import pytest

from tests.support.files import utc
from windstream.formats.reading.dates import parse_stamp, settle_order, states_zone
from windstream.model.errors import WindstreamError


@pytest.mark.parametrize(
    "text",
    [
        "2021-10-13 18:00",
        "2021-10-13T18:00:00.000Z",
        "2021-10-13T15:00:00-03:00",
        "2021/10/13 1800 UTC",
        "202110131800",
        "13/10/2021 18h00",
        "13.10.21 18:00",
        "10/13/2021 6:00:00 PM",
        "13 de outubro de 2021 18:00",
        "Oct 13, 2021 18:00",
        "44482,75",
        "2021-10-13 06:00p",
        "13/10/2021 6:00 p. m.",
        "2021-10-13 15:00 GMT-3",
        "2021/10/13 18:00 GMT",
    ],
)
def test_spellings_of_one_time(text):
    assert parse_stamp(text) == utc(2021, 10, 13, 18)


@pytest.mark.parametrize(("clock", "day"), [("12:00 AM", 13), ("24:00", 14)])
def test_midnight(clock, day):
    assert parse_stamp(f"2021-10-13 {clock}") == utc(2021, 10, day)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2021-10-13",
        "03/10/2021 18:00",
        "2021-02-30 18:00",
        "2021-10-13 24:30",
        "2021-10-13 18:00x",
        "0001-01-01 00:00",
        "13 xyz 2021 1:00",
    ],
)
def test_what_is_no_certain_time(text):
    with pytest.raises(ValueError):  # noqa: PT011
        parse_stamp(text)


def test_only_a_zone_after_the_time_of_day_counts_as_stated():
    assert all(map(states_zone, ["2021-10-13T18:00Z", "13/10/2021 15:00-03:00", "1800 UTC"]))
    assert not any(map(states_zone, ["2021-10-13", "13-10-2021 18:00", "6:00 PM"]))


def test_one_date_or_one_known_day_settles_the_order():
    assert settle_order([("03/10/2021", None), ("13/10/2021", None)]) == "dmy"
    assert settle_order([("03/10/2021", 10)]) == "mdy"


@pytest.mark.parametrize("dates", [["03/10/2021"], ["13/10/2021", "10/14/2021"]])
def test_the_order_is_never_guessed(dates):
    with pytest.raises(WindstreamError, match="--date-order"):
        settle_order((date, None) for date in dates)
