from datetime import UTC, datetime

import pytest

from windstream.model.backoff import Backoff, retry_after_s


def test_backoff_doubles_up_to_its_limit_with_jitter():
    backoff = Backoff(10, 60)
    waits = [backoff.next_wait_s() for _ in range(6)]
    assert all(top / 2 <= wait <= top for wait, top in zip(waits, (10, 20, 40, 60, 60, 60), strict=True))
    assert len(set(waits[3:])) == 3
    backoff.reset()
    assert backoff.next_wait_s() <= 10


def test_without_jitter_the_waits_are_exact():
    backoff = Backoff(0.25, 5, jitter=False)
    assert [backoff.next_wait_s() for _ in range(7)] == [0.25, 0.5, 1, 2, 4, 5, 5]


@pytest.mark.parametrize(("retries", "wait_s"), [(0, 1), (5, 32), (6, 60), (100_000, 60)])
def test_backoff_resumes_from_a_stored_count(retries, wait_s):
    assert Backoff(1, 60, jitter=False, retries=retries).next_wait_s() == wait_s


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("600", 600),
        ("Wed, 06 Mar 2024 12:02:00 GMT", 120),
        ("Wed, 06 Mar 2024 11:00:00 GMT", 0),
        ("soon", None),
        ("", None),
    ],
)
def test_retry_after_as_seconds_or_a_date(header, seconds):
    assert retry_after_s(header, datetime(2024, 3, 6, 12, tzinfo=UTC)) == seconds
