"""`--json` output and alert messages still have every field that a release gave them."""

import pytest

from tests.release.commands import command_facts
from tests.release.facts import RELEASES, assert_kept
from tests.release.outputs import allowing_nulls, message_facts, output_facts, run_every_command
from tests.release.usage import InProcess, using
from tests.support.database import empty_database

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)]


@pytest.fixture(scope="module")
def usage(server_url, tmp_path_factory):
    with (
        empty_database(server_url) as first_url,
        empty_database(server_url) as second_url,
        using(InProcess, tmp_path_factory.mktemp("full"), first_url) as full,
        using(InProcess, tmp_path_factory.mktemp("restored"), second_url) as restored,
    ):
        run_every_command(full, restored)
    return full


def test_json_output(release, usage):
    assert_kept(release, "json", allowing_nulls(output_facts(usage, set(command_facts()))))


def test_alert_messages(release, usage):
    assert_kept(release, "message", allowing_nulls(message_facts(usage)))
