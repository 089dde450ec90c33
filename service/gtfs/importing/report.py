"""What there is to say about a feed."""

from typing import NoReturn

from solver.notices import Notice, ScenarioError

POINTER = "/gtfs"
CHOOSE_ROUTES = 'Choose fewer routes with gtfs_reading, as {"routes": [ids]}.'


class FeedTooLarge(ScenarioError):
    """The zip, or what it unpacks to, is over the limit."""


class Report:
    """Collects warnings and words refusals, each with the feed's file name in front."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self.warnings: list[Notice] = []

    def notice(self, code: str, cause: str) -> Notice:
        detail = f"{self._file_name}: {cause}".encode(errors="replace").decode()
        return Notice(code, detail, POINTER)

    def warn(self, code: str, cause: str) -> None:
        if (notice := self.notice(code, cause)) not in self.warnings[-10:]:
            self.warnings.append(notice)

    def refuse(self, code: str, cause: str) -> NoReturn:
        raise ScenarioError([self.notice(code, cause)])

    def refuse_size(self, cause: str) -> NoReturn:
        raise FeedTooLarge([self.notice("too_large", cause)])

    def limit(self, count: int, most: int, noun: str) -> None:
        if count > most:
            cause = f"the routes to read have over {most:,} {noun}, which is the limit."
            self.refuse("too_many", f"{cause} {CHOOSE_ROUTES}")


def quoted(text: str) -> str:
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"
