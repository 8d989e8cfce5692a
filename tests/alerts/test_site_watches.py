"""Watches, on the demo's squall line and the shipped model."""

import pytest

from tests.support.alerting import HOUR
from tests.support.sites import Approach, add_site, check_sites, labels, states
from windstream.alerts.messages import text_of
from windstream.alerts.replay import ReplayOptions
from windstream.alerts.sites.editing import Editor, save
from windstream.alerts.sites.replay import replay_site
from windstream.demo.squall_line import CRANE, POWER_LINE
from windstream.settings.watch import WatchSettings


@pytest.fixture
def scene(make_scene):
    scene = make_scene(rules=[])
    scene.database.run(save, [(None, CRANE), (None, POWER_LINE)], Editor("demo", "", scene.now))
    return scene


def test_a_squall_line_brings_watch_warning_and_all_clear_to_each_site_in_turn(scene):
    approach, seen = Approach(scene), []
    for seconds in (30, 130, 600, 930, 1400):
        approach.until(seconds)
        seen.append([states(scene)[site.name] for site in (CRANE, POWER_LINE)])
    assert seen == [
        ["watch", "watch"],
        ["warning", "watch"],
        ["clear", "watch"],
        ["clear", "warning"],
        ["clear", "clear"],
    ]
    assert labels(scene) == ["WATCH", "WATCH", *["WARNING", "RESOLVED", "WATCH ENDED"] * 2]

    watch = scene.sent()[0]
    assert (
        f"{watch['probability']:.0%} chance of a gust of 15.3 m/s (55 km/h, 30 kt) or more" in watch["title"]
    )
    for words in (
        "Most watches are false alarms",
        "does not replace official warnings",
        "W of the site: a gust of 2",  # an upstream mast that the line has crossed
        "never scored",
    ):
        assert words in text_of(watch)

    options = ReplayOptions(start=approach.start - 6 * HOUR)
    (replayed, storm), _ = scene.database.run(replay_site, scene.settings, CRANE.name, options)
    assert (replayed["kind"], replayed["came_true"], storm["pages"]) == ("site_watch", True, 1)


def test_a_watch_pages_only_where_a_site_asks_and_silence_does_not_make_it_safe(scene):
    add_site(scene, "quiet", at=CRANE.geometry["coordinates"][::-1], radius_km=10)
    Approach(scene).until(30)
    assert states(scene)["quiet"] == "watch"
    assert [message["site"] for message in scene.sent()] == [CRANE.name, POWER_LINE.name]

    scene.now += 4 * HOUR
    check_sites(scene)
    assert set(states(scene).values()) == {"blind"}
    [ended] = scene.alerts(site="quiet", kind="site_watch")
    assert (ended["state"], ended["summary"].endswith("is unknown")) == ("resolved", True)


def test_a_missing_model_stops_only_the_watches(scene, tmp_path, caplog):
    scene.settings = scene.settings.model_copy(update={"watch": WatchSettings(model=tmp_path / "gone.json")})
    Approach(scene).until(30)
    assert "cannot read the watch model" in caplog.text
    scene.now += HOUR
    check_sites(scene)
    assert labels(scene) == ["BLIND", "BLIND"]
