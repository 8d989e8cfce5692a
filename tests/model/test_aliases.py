from datetime import UTC, datetime
from itertools import permutations

import pytest

from windstream.model.aliases import AliasEdit, resolve_links


def edits(*pairs):
    return [
        AliasEdit(*pair, "me", "", datetime(2026, 1, day, tzinfo=UTC)) for day, pair in enumerate(pairs, 1)
    ]


@pytest.mark.parametrize(
    ("links", "edited", "expected"),
    [
        ([("1", "W"), ("W", "A"), ("1", "A")], [], {"1": "A", "W": "A"}),
        ([("1", "A"), ("1", "B")], [], {}),
        ([("1", "A"), ("1", "B")], [("1", "B")], {"1": "B"}),
        ([("1", "A"), ("1", "B")], [("A", "B")], {"1": "B", "A": "B"}),
        ([("1", "A")], [("1", None)], {}),
        ([("1", "A")], [("1", None), ("1", "A")], {"1": "A"}),
        ([("1", "A")], [("A", "1")], {"A": "1"}),
        ([], [("A", "B"), ("B", "A")], {"B": "A"}),
        ([("A", "B"), ("B", "C"), ("C", "A")], [], {"A": "C", "B": "C"}),
    ],
)
def test_links_and_edits_give_the_same_aliases_in_any_order(links, edited, expected):
    for ordered in permutations(links):
        assert resolve_links(ordered, reversed(edits(*edited))) == expected
