"""Logs as one JSON object a line, on standard error. Whatever is passed as `extra` is a field."""

import json
import logging
import re
import sys
from datetime import UTC, datetime

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime"}
# Libraries quote URLs and headers in their errors, so secrets are removed at the last moment.
_SECRETS = re.compile(
    r"(?P<user>://[^\s:/@]{0,200}:)[^\s/]{1,500}(?=@)"
    r"|(?P<word>password=|bearer )[^\s&'\"]+"
    r"|bbk_[\w-]+|whsec_[\w+/=]+",
    re.IGNORECASE,
)


def redacted(text: str) -> str:
    return _SECRETS.sub(lambda found: f"{found['user'] or found['word'] or ''}***", text)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC)
        fields = {
            "time": moment.isoformat(timespec="milliseconds").replace("+00:00", "Z"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
        }
        fields |= {name: value for name, value in vars(record).items() if name not in _STANDARD}
        if record.exc_info:
            fields["exception"] = self.formatException(record.exc_info)
        return json.dumps({name: _loggable(value) for name, value in fields.items()})


def _loggable(value: object) -> object:
    return value if value is None or isinstance(value, int | float) else redacted(str(value))


def configure(level: str) -> None:
    """`level` applies to our own loggers; libraries are heard from warnings up."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    quiet = max(logging.WARNING, logging.getLevelNamesMapping()[level])
    logging.basicConfig(level=quiet, handlers=[handler], force=True)
    logging.captureWarnings(True)
    sys.excepthook = lambda *error: logging.critical("The process crashed", exc_info=error)
    for package in ("busbridge", "service", "worker"):
        logging.getLogger(package).setLevel(level)
