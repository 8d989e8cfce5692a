"""Whatever a release offered to programs is still there."""

import pytest

from tests.release.commands import command_facts
from tests.release.facts import RELEASES, assert_kept, recorded
from tests.release.library import library_facts
from tests.release.routes import route_facts
from tests.release.settings import setting_facts
from tests.support.service import Windstream

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_commands_and_options(release):
    assert_kept(release, "command", command_facts())


def test_settings(release):
    assert_kept(release, "settings", setting_facts())


def test_library(release):
    names = {fact.split()[1].rstrip(":") for fact in recorded(release, "library")}
    types = [name for name in names if name.startswith("windstream.model.") and name.count(".") == 3]
    assert_kept(release, "library", library_facts(types))


def test_routes(release, tmp_path, database_url):
    with Windstream(tmp_path, database_url=database_url).start() as service:
        assert_kept(release, "route", route_facts(service.get("/api/v1/openapi.json")))
