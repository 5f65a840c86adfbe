"""Days of 23 and 25 hours: from times on the wall clock to moments that are evenly spaced."""

from collections.abc import Sequence
from datetime import datetime
from itertools import accumulate, pairwise
from zoneinfo import available_timezones

from pyscucgas.case.hourly.labels import DAY, HOUR, Dated
from pyscucgas.case.times import in_zone

# One zone for each common rule of daylight saving, by the dates and the wall times at which its clocks change.
_RULES = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York"),
    *("Australia/Sydney", "Pacific/Auckland", "America/Santiago"),
)
_LIKELY_ZONES = (*_RULES, "America/Chicago", "America/Denver", "America/Los_Angeles")


def moments_in(dated: Dated, zone: str | None) -> list[datetime]:
    """When each row begins.

    The hour from 01:00, after which the clocks go forward, ends at 02:00 in some tables and at 03:00 in others. The
    reading that spaces the rows evenly is the one that is meant.
    """
    if zone is None:
        return dated.walls
    readings = [_moments(dated.walls, dated.midnights, zone)]
    if length := dated.length:
        ends = _moments([wall + length for wall in dated.walls], dated.midnights, zone)
        readings.append([in_zone(end - length, zone) for end in ends])

    def uneven(moments: Sequence[datetime]) -> int:
        return sum(abs(later - earlier) != length for earlier, later in pairwise(moments))

    return min(readings, key=lambda moments: (uneven(sorted(moments)), uneven(moments)))


def _moments(walls: Sequence[datetime], midnights: Sequence[datetime | None], zone: str) -> list[datetime]:
    """A wall time is in winter time if it is there twice, or if a table that is otherwise in order steps back to it."""
    direction = -1 if walls[0] > walls[-1] else 1
    rows = list(zip(walls, midnights, strict=True))[::direction]
    latest = list(accumulate((wall for wall, _ in rows), max))
    is_in_order = all(top - wall < HOUR for top, (wall, _) in zip(latest, rows, strict=True))
    moments, seen = [], set()
    for top, (wall, midnight) in zip(latest, rows, strict=True):
        is_second = wall in seen or (is_in_order and wall < top)
        moment = in_zone(midnight, zone) + (wall - midnight) if midnight else wall.replace(fold=is_second)
        moments.append(in_zone(moment, zone))
        seen.add(wall)
    return moments[::direction]


def zone_of_walls(dated: Dated) -> str | None:
    """A zone whose clock changes explain hours that are skipped or repeated, in times that have no offsets."""
    days = zip(dated.walls, dated.midnights, strict=True)
    has_hour_25 = any(midnight and wall - midnight == DAY for wall, midnight in days)
    faults: dict[str | None, int] = {None: _leaps(dated.walls) + has_hour_25}
    if faults[None]:
        for zone in _RULES:
            moments = moments_in(dated, zone)
            if len({moment.utcoffset() for moment in moments}) > 1:
                faults[zone] = _leaps(moments)
    return min(faults, key=faults.__getitem__)


def zone_of_offsets(moments: Sequence[datetime]) -> str | None:
    """A zone that has these moments' offsets."""

    def fits(zone: str) -> bool:
        return all(in_zone(moment, zone).utcoffset() == moment.utcoffset() for moment in moments)

    return next(filter(fits, _LIKELY_ZONES), None) or next(filter(fits, sorted(available_timezones())), None)


def _leaps(moments: Sequence[datetime]) -> int:
    return sum(later == earlier or later - earlier > HOUR for earlier, later in pairwise(sorted(moments)))
