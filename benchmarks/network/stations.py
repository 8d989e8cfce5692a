"""The two groups of stations that every figure is given for, and the row that shows a figure."""

from typing import NamedTuple

# No rule was adjusted on these. In id order, leaving out the stations that the docs use as examples, they are those
# whose index modulo 8 is 1, 4 or 6.
_SET_ASIDE = """
    A804 A808 A810 A813 A817 A827 A832 A836 A838 A841 A851 A854 A858 A862 A864 A868 A879 A882 A886 A893 A895
    B807 B810 B812 B815 B818 B820 B823 B826 B828 B831 B834 B836 B839 B842 B844 B847 B850 B853 B856 B859 B861
"""
SET_ASIDE = frozenset(_SET_ASIDE.split())


class Figure(NamedTuple):
    """One row of the table: a figure at the stations that the rules were adjusted on, and at the set-aside ones."""

    item: int
    name: str
    tuning: str
    set_aside: str = ""
    target: str = ""
    met: bool | None = None

    def as_row(self):
        met = "" if self.met is None else "yes" if self.met else "**no**"
        return f"| {self.item} | {self.name} | {self.tuning} | {self.set_aside} | {self.target} | {met} |"


def share(item, name, outcomes, *, at_least=None, at_most=None):
    """The share of (station, outcome) pairs that are true. A target is met only if each group meets it."""
    groups = [
        [hit for station, hit in outcomes if (station in SET_ASIDE) == aside] for aside in (False, True)
    ]
    cells = [f"{sum(hits)} of {len(hits)} ({sum(hits) / len(hits):.1%})" if hits else "" for hits in groups]
    shares = [sum(hits) / len(hits) for hits in groups if hits]
    if at_least is not None:
        return Figure(item, name, *cells, f"≥ {at_least:.0%}", min(shares, default=0) >= at_least)
    if at_most is not None:
        return Figure(item, name, *cells, f"≤ {at_most:.0%}", max(shares, default=1) <= at_most)
    return Figure(item, name, *cells)
