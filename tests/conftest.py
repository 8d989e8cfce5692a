"""Fixtures for every test."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["tests.support.database"]

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure():
    """Variables beat a test's own settings, so a developer's would point the tests at a real database or feed."""
    for name in [name for name in os.environ if name.startswith("WINDSTREAM_")]:
        if not name.startswith("WINDSTREAM_TEST_"):
            del os.environ[name]


def pytest_runtest_setup(item):
    if item.get_closest_marker("realdata") and not SHARED.is_dir():
        unavailable("the real data is not beside the checkout, in ../shared")


def unavailable(reason):
    """Skip for want of a real part, except in CI, where every part must be there."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared():
    return SHARED
