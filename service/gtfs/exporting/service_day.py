"""GTFS's clock."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Self
from zoneinfo import ZoneInfo


@dataclass(frozen=True)
class ServiceDay:
    """Times count from noon less 12 hours. That is midnight, except when the clocks change."""

    day: date
    origin: datetime

    @classmethod
    def holding(cls, moment: datetime, zone: ZoneInfo) -> Self:
        """The moment's own date, or the one before if that date's times have not yet begun."""
        day = moment.astimezone(zone).date()
        while (origin := _noon(day, zone) - timedelta(hours=12)) > moment:
            day -= timedelta(days=1)
        return cls(day, origin)

    @property
    def written(self) -> str:
        return f"{self.day:%Y%m%d}"

    def clock(self, moment: datetime) -> str:
        """It may pass 24:00:00."""
        minutes, seconds = divmod(round((moment - self.origin).total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _noon(day: date, zone: ZoneInfo) -> datetime:
    # In UTC, since Python's arithmetic within one zone goes by the wall clock.
    return datetime.combine(day, time(12), zone).astimezone(UTC)
