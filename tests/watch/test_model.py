import json
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.network.stations import SET_ASIDE
from windstream.model.errors import WindstreamError
from windstream.watch.features import FEATURES
from windstream.watch.model import Model, shipped_model


def test_the_shipped_model_saw_nothing_after_2022_and_no_set_aside_station():
    training = shipped_model().file.training
    assert training.last.year == 2022
    assert not SET_ASIDE & set(training.stations)
    assert "--to 2022-12-31" in training.command


def test_evaluating_needs_no_scikit_learn():
    code = (
        "import sys; sys.modules['sklearn'] = None; import numpy, windstream.analysis.watch.archive;"
        "from windstream.watch import model, training;"
        f"print(model.shipped_model().log_odds(numpy.zeros((1, {len(FEATURES)}))).ndim); training.network_class()"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stdout == "2\n"
    assert "pip install 'windstream[train]'" in done.stderr


def test_a_model_survives_its_file_and_any_input():
    model = shipped_model()
    features = np.random.default_rng(0).choice([np.nan, -1e30, 0, 3, 1e30], (50, len(FEATURES)))
    log_odds = Model.from_json(model.to_json().encode(), "copy").log_odds(features)
    assert np.isfinite(log_odds).all()
    np.testing.assert_array_equal(log_odds, model.log_odds(features))


@pytest.mark.parametrize(
    ("spoil", "problem"),
    [
        (lambda file: file.update(format=2), "format: must be 1"),
        (lambda file: file["features"].reverse(), "features are not the ones"),
        (lambda file: file["thresholds_ms"].reverse(), "do not rise"),
        (lambda file: file["thresholds_ms"].pop(), "sizes of its layers"),
        (lambda file: file["networks"][0][0]["weights"][3].pop(), "sizes of its layers"),
        (lambda file: file["networks"][0][0]["biases"].insert(0, float("nan")), "finite"),
        (lambda file: file.pop("networks"), "networks"),
    ],
)
def test_a_damaged_file_is_refused_with_the_reason(spoil, problem):
    file = json.loads(shipped_model().to_json())
    spoil(file)
    with pytest.raises(WindstreamError, match=f"mine.json is not a watch model: .*{problem}"):
        Model.from_json(json.dumps(file).encode(), "mine.json")


def test_the_shipped_model_was_scored_on_later_years():
    file = shipped_model().file
    [scoring] = file.scorings
    assert scoring.first > file.training.last
    assert {station.network for station in scoring.stations} == {"inmet"}
