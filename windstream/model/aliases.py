"""Which ids are one station, from what files, lists and operators have said."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import NamedTuple


class AliasEdit(NamedTuple):
    """An operator's word on an id. It outranks files and lists."""

    alias: str
    station: str | None  # None makes the id a station of its own
    who: str
    why: str
    decided_at: datetime


def latest_edits(edits: Iterable[AliasEdit]) -> dict[str, AliasEdit]:
    return {edit.alias: edit for edit in sorted(edits, key=lambda edit: (edit.decided_at, edit.alias))}


def resolve_links(links: Iterable[tuple[str, str]], edits: Iterable[AliasEdit]) -> dict[str, str]:
    """The station of each alias. The result does not depend on the order of the links.

    A link is an alias and the station that a file or list gave it to. An id that is linked to two different stations
    joins neither, as numbers are sometimes reused. Where two ids are aliases of each other, the later edit wins.
    """
    parents: dict[str, str] = {}

    def root(id_: str) -> str:
        while id_ in parents:
            id_ = parents[id_]
        return id_

    edited = latest_edits(edits)
    for edit in sorted(edited.values(), key=lambda edit: (edit.decided_at, edit.alias), reverse=True):
        if edit.station and root(edit.station) != edit.alias:
            parents[edit.alias] = edit.station

    unsettled: defaultdict[str, set[str]] = defaultdict(set)
    for alias, station in sorted(links):
        if alias not in edited:
            unsettled[alias].add(station)
    while settled := _join_unanimous(unsettled, parents, root):
        for alias in settled:
            del unsettled[alias]
    return {alias: root(alias) for alias in parents}


def _join_unanimous(
    unsettled: Mapping[str, set[str]], parents: dict[str, str], root: Callable[[str], str]
) -> list[str]:
    """Join each alias whose links all lead to one station, and list those."""
    settled = []
    for alias, stations in unsettled.items():
        roots = {root(station) for station in stations} - {alias}
        if len(roots) == 1:
            parents[alias] = roots.pop()
            settled.append(alias)
    return settled
