"""A released windstream, taken from git and run by this interpreter, for upgrade tests and comparisons."""

import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.conftest import unavailable
from tests.support.service import Windstream

FIRST_RELEASE = "1ddffaf"
REPOSITORY = Path(__file__).resolve().parents[2]


def released_source(commit=FIRST_RELEASE):
    """A folder that holds the commit's `windstream` package, until this process ends."""
    return Path(_unpacked(commit).name)


class Released(Windstream):
    """`Windstream`, running a release's code. A `Windstream` of the same folder is that installation, upgraded."""

    def __init__(self, folder, commit=FIRST_RELEASE, **settings):
        super().__init__(folder, **settings)
        self.environment["PYTHONPATH"] = f"{released_source(commit)}:{REPOSITORY}"

    def python(self, code):
        """Run code that imports the release's package, and return what it prints."""
        result = subprocess.run(
            [sys.executable, "-c", code],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout


@cache
def _unpacked(commit):
    try:
        archive = subprocess.check_output(["git", "archive", commit, "windstream"], cwd=REPOSITORY)
    except (FileNotFoundError, subprocess.CalledProcessError):
        unavailable(f"the release's code needs git, and a clone that has the commit {commit}")
    folder = TemporaryDirectory(prefix="windstream-release-")
    subprocess.run(["tar", "--extract", "--directory", folder.name], input=archive, check=True)
    return folder
