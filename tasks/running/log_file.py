"""Sends the libraries' logs and warnings to a file in the home, which is pruned as it grows."""

import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler

from tasks.home import Home

_BYTES_PER_FILE = 1_000_000
_OLDER_FILES = 4


def log_to_file(home: Home, name: str = "casecast") -> None:
    """Redirects logging. Call it after importing Prefect, whose import sets up console logging."""
    with suppress(OSError):  # the run itself fails then, and is reported
        home.logs.mkdir(parents=True, exist_ok=True)
    path = home.logs / f"{name}.log"
    handler = RotatingFileHandler(path, "a", _BYTES_PER_FILE, _OLDER_FILES, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.raiseExceptions = False  # on a full disk, the run's own error is the one to show
    logging.captureWarnings(True)
    root = logging.getLogger()
    # There is no public list of all loggers. tests/test_private_names.py checks this one, and the handler's name.
    for logger in [root, *root.manager.loggerDict.values()]:
        for old in list(getattr(logger, "handlers", [])):
            if isinstance(old, RotatingFileHandler) or type(old).__name__ in ("StreamHandler", "PrefectConsoleHandler"):
                assert isinstance(logger, logging.Logger)
                logger.removeHandler(old)
                old.close()
    root.addHandler(handler)
    # Their INFO lines quote whole URLs, signatures included.
    for noisy in ("httpx", "httpcore"):
        logging.getLogger(noisy).setLevel(logging.WARNING)
