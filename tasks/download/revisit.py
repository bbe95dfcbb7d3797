"""What a URL gave last time, so that the next request can ask only for a change."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from tasks.download.raw_store import written_atomically


@dataclass(frozen=True)
class Visit:
    name: str
    sha256: str
    size: int
    conditions: dict[str, str]  # request headers that make the server answer 304 if nothing has changed


def last_visit(url: str, raw_dir: Path) -> Visit | None:
    """None unless the file is still kept, because a 304 would then be of no use."""
    try:
        visit = Visit(**json.loads(_path(url, raw_dir).read_bytes()))
        return visit if (raw_dir / visit.sha256).is_file() else None
    except (OSError, ValueError, TypeError):
        return None


def record_visit(url: str, visit: Visit, raw_dir: Path) -> None:
    with written_atomically(_path(url, raw_dir)) as stream:
        stream.write(json.dumps(asdict(visit)).encode())


def _path(url: str, raw_dir: Path) -> Path:
    # Named by a hash, because a URL may hold a secret.
    return raw_dir / "visits" / f"{hashlib.sha256(url.encode()).hexdigest()}.json"
