"""Of two INMET files of one station's year, the one that ends later holds, however they are imported."""

from datetime import date
from itertools import permutations

import pytest

from tests.release.usage import InProcess
from tests.support.database import empty_database, tables
from tests.support.feed_server import FeedServer
from tests.support.files import PORTAL, zipped
from tests.support.release import Released
from tests.support.reports import NOON, observation_at
from windstream.settings import Settings
from windstream.store.opening import open_database

HOUR = NOON.replace(2021, 10, 13, 0)
ENDS = [date(2021, 10, 31), date(2021, 11, 30), date(2021, 12, 31)]


def edition(number, gust):
    """The name and text of a file. Each has the last hour of those before it too."""
    rows = "".join(f"{end:%Y/%m/%d};2300 UTC;;;;;;;;;90;4;2;\n" for end in ENDS[: number + 1])
    name = f"INMET_S_RS_A999_SAO EXEMPLO_01-01-2021_A_{ENDS[number]:%d-%m-%Y}.CSV"
    return name, PORTAL.replace("26,4;9,1", f"{gust};4,1") + rows


STALE, NEWER = edition(0, "31,5"), edition(1, "5,5")


@pytest.fixture
def today(tmp_path, database_url):
    return InProcess(tmp_path, database_url=database_url)


def load(installation, *files):
    """Import these in one command: several as one zip."""
    name, content = (
        (files[0][0], files[0][1].encode()) if len(files) == 1 else ("2021.zip", zipped(dict(files)))
    )
    (installation.folder / name).write_bytes(content)
    installation.run("import", installation.folder / name, "--jobs", 1)


def gust_ms(url):
    with open_database(Settings(database_url=url)) as database:
        return observation_at(database, "A999", HOUR)["gust_ms"]


def archived(database):
    with database.transaction() as connection:
        return connection.execute("SELECT (SELECT count(*) FROM reports), count(*) FROM editions").fetchone()


@pytest.mark.parametrize("files", list(permutations([STALE, NEWER])))
def test_a_station_twice_in_a_zip(today, database, files):
    load(today, *files)
    found = observation_at(database, "A999", HOUR)
    assert (found["gust_ms"], "revised" in found["flags"]) == (5.5, True)
    assert today.json("import", today.folder / "2021.zip", "--dry-run")[1]["gust_ms"] == 5.5


@pytest.mark.parametrize(
    "files", list(permutations([edition(0, "5,5"), edition(1, "31,5"), edition(2, "5,5")]))
)
def test_a_value_that_is_changed_and_changed_back(today, database, database_url, files):
    for file in files:
        load(today, file)
    assert (gust_ms(database_url), archived(database)) == (5.5, (7, 3))


def test_backfill_of_a_stale_zip_changes_nothing(today, database_url):
    for file in NEWER, STALE:
        with FeedServer() as server:
            server.answer("/uploads/dadoshistoricos/2021.zip", zipped(dict([file])))
            today.environment |= server.variables()
            today.run("backfill", "A999", "--from", "2021-10-01", "--to", "2021-10-20", "--again")
        assert gust_ms(database_url) == 5.5


def test_renamed_files_end_at_their_last_rows(today, database_url):
    load(today, ("new.csv", NEWER[1]))
    load(today, ("old.csv", STALE[1]))
    assert gust_ms(database_url) == 5.5


def test_of_two_files_with_one_end_date_the_later_import_holds(today, database_url):
    load(today, edition(2, "31,5"))
    load(today, edition(2, "5,5"))
    assert gust_ms(database_url) == 5.5


def test_importing_again_rebuilding_and_copying_change_nothing(today, database, server_url, tmp_path):
    for file in NEWER, STALE, STALE:
        load(today, file)
    expected = tables(database)
    assert (observation_at(database, "A999", HOUR)["gust_ms"], archived(database)) == (5.5, (6, 2))
    today.run("rebuild", "--jobs", 1)
    assert tables(database) == expected

    today.run("backup", tmp_path / "all.backup")
    today.run("export", "A999", "--output", tmp_path / "raw.jsonl")
    for command in ("restore", tmp_path / "all.backup"), ("import", tmp_path / "raw.jsonl"):
        with empty_database(server_url) as url:
            copy = InProcess(tmp_path, database_url=url)
            copy.run(*command)
            assert gust_ms(url) == 5.5
            copy.run("rebuild", "--jobs", 1)
            with open_database(Settings(database_url=url)) as copied:
                assert (tables(copied), archived(copied)) == (expected, (6, 2))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("released", "before_ms", "then"),
    [
        pytest.param([(STALE, NEWER)], 31.5, NEWER, id="one zip"),
        pytest.param([(NEWER,), (STALE,)], 31.5, NEWER, id="the stale file last"),
        pytest.param([(NEWER,)], 5.5, STALE, id="the stale file after the upgrade"),
    ],
)
def test_rows_that_the_first_release_archived(tmp_path, server_url, released, before_ms, then):
    with empty_database(server_url) as url:
        for files in released:
            load(Released(tmp_path, database_url=url), *files)
        assert gust_ms(url) == before_ms
        load(InProcess(tmp_path, database_url=url), then)
        assert gust_ms(url) == 5.5
