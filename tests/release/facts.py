"""A release's interface as lines of `SUBJECT: FACT`, and what a later one may change of it.

Every fact must stay true, and more may be added. `requires` is the other way round: such a fact may go, but a
subject that was released may not gain one, since old callers do not give what it asks for.
"""

from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.txt"))


def recorded(release, kind):
    """The facts of one kind, such as `route`, in a release's folder."""
    lines = (release / "interface.txt").read_text(encoding="utf-8").splitlines()
    return {line for line in lines if line.startswith(f"{kind} ")}


def assert_kept(release, kind, present):
    released = recorded(release, kind)
    assert released, f"{release.name} has no facts of the kind {kind}"
    if broken := breaks(released, present):
        pytest.fail("\n".join([f"the interface of {release.name} is broken:", *broken]), pytrace=False)


def breaks(released, present):
    """What would stop a program that was written against the released facts."""
    present = set(present)
    lost_subjects = {_subject(fact) for fact in released - present if fact.endswith(": exists")}
    gone = [
        f"gone: {fact}"
        for fact in released - present
        if not _demand(fact) and (_subject(fact) not in lost_subjects or fact.endswith(": exists"))
    ]
    demanded = [
        f"new demand: {fact}"
        for fact in present - released
        if _demand(fact) and f"{_subject(fact)}: exists" in released and not _was_demanded(fact, released)
    ]
    return sorted(gone + demanded)


def _subject(fact):
    return fact.partition(": ")[0]


def _demand(fact):
    """The spellings of what a `requires` fact asks for. Any one of them will do."""
    return set(fact.partition(": requires ")[2].split(" or ")) - {""}


def _was_demanded(fact, released):
    return any(_demand(old) & _demand(fact) for old in released if _subject(old) == _subject(fact))
