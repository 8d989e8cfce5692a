"""Whatever a release offered to programs is still there."""

import pytest

from tests.release.commands import command_facts
from tests.release.facts import RELEASES, breaks, recorded
from tests.release.library import library_facts
from tests.release.routes import route_facts
from tests.release.settings import setting_facts
from tests.support.service import Windstream

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def check(release, kind, present):
    released = recorded(release, kind)
    assert released, f"{release.name} has no record of the kind {kind}"
    if broken := breaks(released, present):
        pytest.fail("\n".join([f"the interface of {release.name} is broken:", *broken]), pytrace=False)


def test_commands_and_options(release):
    check(release, "command", command_facts())


def test_settings(release):
    check(release, "settings", setting_facts())


def test_library(release):
    names = {fact.split()[1].rstrip(":") for fact in recorded(release, "library")}
    types = [name for name in names if name.startswith("windstream.model.") and name.count(".") == 3]
    check(release, "library", library_facts(types))


def test_routes(release, tmp_path, database_url):
    with Windstream(tmp_path, database_url=database_url).start() as service:
        check(release, "route", route_facts(service.get("/api/v1/openapi.json")))
