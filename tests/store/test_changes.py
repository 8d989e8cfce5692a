"""The change log."""

from windstream.store import changes


def test_changes_are_numbered_in_the_order_of_their_commits(database):
    with database.transaction() as slow:
        changes.append(slow, "slow", {})
        changes.append(slow, "slow again", {"n": 1}, {"n": 2})
        database.run(changes.append, "quick", {})
        [seen] = database.run(changes.after, 0, 10)
    later = database.run(changes.after, seen["id"], 10)
    assert [(row["id"] - seen["id"], row["kind"], row["payload"]) for row in later] == [
        (1, "slow", {}),
        (2, "slow again", {"n": 1}),
        (3, "slow again", {"n": 2}),
    ]
