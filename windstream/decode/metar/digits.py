"""The winds that a run of digits could stand for, given the typing errors of Vallis (2019), Table 4.1."""

from typing import NamedTuple

from windstream.decode.groups import CodedWind
from windstream.model.units import MS_PER_UNIT, Unit

FASTEST_MS = 113  # the strongest gust ever measured: Barrow Island, 1996
STRONG_MS = 15  # from this speed, a damaged group is accepted only if a gust supports it
GUST_MARGIN_MS = 5  # a gust is reported when it is 10 kt above the mean
MAX_GUST_FACTOR = 3.5


class Readings(NamedTuple):
    """The possible winds, likeliest first, and what is wrong with the digits, if anything."""

    winds: list[CodedWind]
    fault: str = ""
    sure: bool = True


def read_digits(digits: str, gust: str, unit: Unit) -> Readings:
    """Read `dddff` and a gust, either of which may have too many or too few digits."""
    if len(gust) == 3 and len(digits) == 6 and digits[3] == gust[0] == "0":
        return Readings([_wind(digits)._replace(gust=int(gust))], "both speeds are padded with a zero")
    mean = _read_mean(digits, bool(gust), unit)
    if not gust:
        return mean
    if len(gust) == 2 or _is_three_digit_speed(gust, unit):
        winds = [wind._replace(gust=int(gust)) for wind in mean.winds]
        if len(winds) > 1:
            winds = [wind for wind in winds if (wind.speed or 0) < int(gust)] or winds
        return mean._replace(winds=winds)
    winds = [
        wind._replace(gust=int(shorter))
        for wind in mean.winds
        for shorter in _without_one_digit(gust)
        if int(shorter) > (wind.speed or 0)
    ]
    return Readings(winds or mean.winds, "the gust has too many digits", mean.sure and len(winds) == 1)


def _read_mean(digits: str, has_gust: bool, unit: Unit) -> Readings:
    match len(digits):
        case 4:
            return _read_short(digits, has_gust, unit)
        case 5:
            return _read_five(digits, has_gust, unit)
        case 6 if _is_direction(digits[:3]) and _is_three_digit_speed(digits[3:], unit):
            return Readings([_wind(digits)])
        case 6:
            return _read_long(digits)
        case 7 if not has_gust:
            return _read_run_together(digits, unit)
    return Readings([], "the number of digits is wrong", sure=False)


def _read_five(digits: str, has_gust: bool, unit: Unit) -> Readings:
    if _is_direction(digits[:3]):
        return Readings([_wind(digits)])
    if digits[2:4] == "99":
        zeroed = f"{digits[0].replace('9', '0')}{digits[1]}00{digits[4]}"
        return Readings([_wind(zeroed)], "9 was typed for 0")
    wind = _wind(digits)
    fault = "the direction is over 360" if wind.direction is None else "the direction is not a multiple of 10"
    if has_gust or not _is_strong(digits[3:], unit):
        return Readings([wind], fault)
    return Readings([wind._replace(speed=int(digits[4])), wind], fault, sure=False)


def _read_short(digits: str, has_gust: bool, unit: Unit) -> Readings:
    """A zero is lost, from the direction or the speed. Under a gust, it may as well be the speed's tens."""
    fault = "a digit is missing"
    if has_gust and digits[2] == "0":
        return Readings([_wind(f"{digits[:3]}{tens}{digits[3]}") for tens in "1203"], fault, sure=False)
    wind = _wind(f"{digits[:2]}0{digits[2:]}")
    sure = wind.direction is not None and (has_gust or not _is_strong(digits[2:], unit))
    return Readings([wind], fault, sure)


def _read_long(digits: str) -> Readings:
    """One digit is a stray. If the speed is the same whichever it is, there is one sensible reading."""
    if _is_direction(digits[:3]):
        options = [digits[:3] + speed for speed in _without_one_digit(digits[3:])]
    else:
        options = [option for option in _without_one_digit(digits) if _is_direction(option[:3])]
    # A calm has no direction.
    sensible = [option for option in options if option[3:] != "00" or option == "00000"]
    winds = [_wind(option) for option in sensible or options]
    if len(winds) > 1 and len({wind.speed for wind in winds}) == 1:
        winds = [winds[0]._replace(direction=None)]
    return Readings(winds, "there is a digit too many", sure=len(winds) == 1 and bool(sensible))


def _read_run_together(digits: str, unit: Unit) -> Readings:
    """Seven digits are a mean and a gust without their G, if the two fit each other."""
    speed, gust = int(digits[3:5]), int(digits[5:])
    winds = [_wind(option) for option in (digits[:5], digits[2:]) if _is_direction(option[:3])]
    if _is_direction(digits[:3]) and gust > speed:
        gusty = _wind(digits[:5])._replace(gust=gust)
        if (gust - speed) * MS_PER_UNIT[unit] >= GUST_MARGIN_MS and gust <= MAX_GUST_FACTOR * speed:
            return Readings([gusty], "the G is left out")
        winds.insert(0, gusty)
    return Readings(winds, "there are two digits too many", sure=False)


def _wind(digits: str) -> CodedWind:
    direction = int(digits[:3])
    return CodedWind(direction if direction <= 360 else None, int(digits[3:]))


def _is_direction(digits: str) -> bool:
    return digits[2] == "0" and int(digits) <= 360


def _is_strong(speed: str, unit: Unit) -> bool:
    return int(speed) * MS_PER_UNIT[unit] >= STRONG_MS


def _is_three_digit_speed(digits: str, unit: Unit) -> bool:
    return len(digits) == 3 and digits[0] != "0" and int(digits) * MS_PER_UNIT[unit] <= FASTEST_MS


def _without_one_digit(digits: str) -> list[str]:
    """The digits with each one removed, the last first: a stray keystroke follows the intended one."""
    return list(dict.fromkeys(digits[:at] + digits[at + 1 :] for at in reversed(range(len(digits)))))
