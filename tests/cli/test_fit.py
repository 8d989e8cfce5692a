import json

import numpy as np
import pytest
from click.testing import CliRunner

from windstream.cli.fit import command
from windstream.extremes import gumbel_gringorten
from windstream.model.errors import WindstreamError

KNOTS = np.random.default_rng(0).gumbel(50, 6, 60).round()
TEXT = "gust_kt\n" + "\n".join(map(str, KNOTS))


def fit(*arguments, text=TEXT):
    return CliRunner().invoke(command, ["-", *arguments], input=text, catch_exceptions=False)


def as_json(*arguments, **keywords):
    return [json.loads(line) for line in fit("--json", *arguments, **keywords).stdout.splitlines()]


def test_the_table_is_in_the_files_unit_and_json_in_metres_a_second():
    location, scale = gumbel_gringorten(KNOTS)
    knots = location - scale * np.log(-np.log(0.98))
    assert fit("--return-period", "50").stdout.splitlines()[-1].split()[:3] == [
        "gringorten",
        "50",
        f"{knots:.1f}",
    ]
    [found] = as_json("--return-period", "50")
    assert found["levels"][0]["gust_ms"] == pytest.approx(knots * 1852 / 3600, abs=1e-3)


def test_years_make_the_values_storms():
    assert [(found["method"], found["storms"]) for found in as_json("--years", "10")] == [("br-mis", 40)]
    fits = as_json("--years", "10", "--method", "all", "--threshold", "50.5")
    assert [found["method"] for found in fits] == ["br-mis", "harris-storms", "gpd", "gpd-mean-excess"]
    assert fits[2]["storms"] == np.sum(KNOTS > 50.5)


def test_too_few_values_give_the_reason():
    assert as_json(text="20\n21\n22")[0]["reason"].startswith("too few annual maxima: 3")
    with pytest.raises(WindstreamError, match="too few annual maxima: 3"):
        fit(text="20\n21\n22")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "gpd"], "give their valid time with --years"),
        (["--method", "blue", "--years", "10"], "leave out --years"),
    ],
)
def test_wrong_options(arguments, message):
    with pytest.raises(WindstreamError, match=message):
        fit(*arguments)


def test_a_value_out_of_range_is_a_usage_error():
    result = fit("--power", "0")
    assert result.exit_code == 2
    assert "'--power': must be greater than or equal to 0.25, not '0'" in result.stderr


def test_an_option_that_no_chosen_method_uses_earns_a_warning():
    assert "--robustness-bound is ignored: the method gringorten" in fit("--robustness", "3").stderr
    assert "--threshold is ignored" in fit("--threshold", "50").stderr
    assert "ignored" not in fit("--robustness", "3", "--method", "obre", "--method", "mle").stderr


DAYS = np.arange("1990-07-01", "2005-01-01", dtype="datetime64[D]")
DAILY_MS = np.random.default_rng(1).gumbel(9, 2, len(DAYS)).round(1)


def dated(days, speeds):
    return "date,gust\n" + "".join(f"{day},{speed}\n" for day, speed in zip(days, speeds, strict=True))


def test_a_daily_record_gives_the_maxima_of_its_whole_years():
    years = DAYS.astype("datetime64[Y]").astype(int) + 1970
    maxima = [DAILY_MS[years == year].max() for year in range(1991, 2005)]
    [daily] = as_json(text=dated(DAYS, DAILY_MS))
    assert daily["storms"] == 14
    assert daily["levels"] == as_json(text="\n".join(map(str, maxima)))[0]["levels"]
    assert as_json("--min-coverage", "0.5", text=dated(DAYS, DAILY_MS))[0]["storms"] == 15


def test_a_daily_record_gives_storms_over_the_days_that_have_values():
    speeds = np.where(np.arange(len(DAYS)) < 1000, -9999, DAILY_MS)
    [found] = as_json("--method", "br-mis", text=dated(DAYS, speeds))
    assert found["years"] == pytest.approx((len(DAYS) - 1000) / 365.25, abs=0.01)


def test_monthly_maxima_give_annual_ones():
    text = "year,month,gust\n" + "".join(f"{1990 + n // 12},{n % 12 + 1},{DAILY_MS[n]}\n" for n in range(150))
    assert [(found["method"], found["storms"]) for found in as_json(text=text)] == [("gringorten", 12)]


def test_dated_peaks_are_storms_of_the_time_that_they_span():
    days, speeds = DAYS[DAILY_MS > 16], DAILY_MS[DAILY_MS > 16]
    [found] = as_json(text=dated(days, speeds))
    assert found["method"] == "br-mis"
    assert found["years"] == pytest.approx((days[-1] - days[0]).astype(int) / 365.25, abs=0.01)
    assert as_json("--years", "20", text=dated(days, speeds))[0]["years"] == 20
    with pytest.raises(WindstreamError, match="at least 2 are needed"):
        fit(text=dated(days[:5], speeds[:5]))


def test_maxima_of_years_that_start_in_july_are_annual():
    days = [f"{1990 + n + n % 2}-{'02' if n % 2 else '11'}-15" for n in range(12)]
    assert "are one a year" in fit(text=dated(days, KNOTS[:12])).stderr


def test_a_year_given_twice_is_refused():
    text = "year,gust\n" + "".join(f"{year},{year - 1970}\n" for year in [*range(1990, 2005), 1995])
    with pytest.raises(WindstreamError, match="1995 has 2 values"):
        fit(text=text)


def test_several_stations_are_pooled_with_a_warning_or_picked():
    text = "station,year,gust\n" + "".join(f"{'AB'[n % 2]},{1990 + n // 2},{KNOTS[n]}\n" for n in range(30))
    assert "2 stations are pooled" in fit(text=text).stderr
    assert as_json("--station", "b", text=text)[0]["storms"] == 15


def test_options_of_sampling_earn_a_warning_for_plain_maxima():
    warnings = fit("--min-coverage", "0.5", "--date-order", "dmy").stderr
    assert "coverage is ignored" in warnings
    assert "--date-order is ignored" in warnings


def test_an_unknown_unit_is_not_taken_for_metres_a_second():
    with pytest.raises(WindstreamError, match="no single known unit"):
        fit(text=TEXT.replace("gust_kt", "gust (0.1 m/s)"))
