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
