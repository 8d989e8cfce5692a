"""Which refits are worth an entry in a station's fit history."""

from collections.abc import Sequence
from datetime import datetime

from windstream.extremes import return_level
from windstream.model.serialise import Json, Row
from windstream.store import fits
from windstream.store.database import Connection

_EVIDENCE = ("method", "years", "station_class", "mixing", "sample")
_RESULTS = ("levels", "parameters", "components")  # not the notes or the reason, which a release may reword
_LEAST_BORROWED_MOVE_MS = 0.1  # of the 50-year gust: some donor or other changes a little on most days


def add(connection: Connection, refits: Sequence[fits.Refit], options: Json, now: datetime) -> None:
    """Keep those that differ from their station's last entry. A history begins with the first fit that has levels."""
    last = fits.last_in_history(connection, [refit.station for refit in refits])
    news = [refit for refit in refits if _is_news(refit.fits, last.get(refit.station))]
    fits.add_to_history(connection, news, options, now)


def _is_news(new: Sequence[Row], old: Sequence[Row] | None) -> bool:
    if old is None:
        return any(fit["levels"] for fit in new)
    if _differ(new, old, _EVIDENCE):
        return True
    if new[-1].get("donors") and old[-1].get("donors") and _periods(new) == _periods(old):
        moves = (
            abs((return_level(after, 50) or 0) - (return_level(before, 50) or 0))
            for after, before in zip(new, old, strict=True)
        )
        return max(moves) >= _LEAST_BORROWED_MOVE_MS
    return _differ(new, old, _RESULTS)


def _differ(new: Sequence[Row], old: Sequence[Row], fields: Sequence[str]) -> bool:
    return any(after[name] != before[name] for after, before in zip(new, old, strict=True) for name in fields)


def _periods(by_type: Sequence[Row]) -> list[float]:
    return [level["return_period"] for level in by_type[-1]["levels"]]
