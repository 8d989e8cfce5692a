import subprocess

import pytest

from tests.support.reports import afternoon
from tests.support.service import Windstream

REFUSE = "ALTER TABLE observations ADD CONSTRAINT refused CHECK (station <> 'SBPA') NOT VALID"


@pytest.mark.slow
def test_commands_fail_while_reports_are_set_aside(database, database_url, tmp_path):
    site = Windstream(tmp_path, database_url=database_url)
    (tmp_path / "metars.txt").write_text("\n".join(r.body for r in afternoon("SBGR") + afternoon("SBPA")))
    database.run(lambda connection: connection.execute(REFUSE))
    for command in (["import", "metars.txt", "--month", "2024-03"], ["rebuild"]):
        result = subprocess.run(  # `site.run` would refuse the traceback that is logged
            [*site.command, *command, "--json"],
            env=site.environment,
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 1
        assert "25 reports are archived but set aside" in result.stderr.splitlines()[-1]
        assert "50" in result.stdout

    database.run(lambda connection: connection.execute("ALTER TABLE observations DROP CONSTRAINT refused"))
    assert site.json("rebuild") == [{"stations": 2, "reports": 50}]
