"""Whether a home can be written to, and where to note a failure when it cannot."""

import hashlib
import os
import shutil
import stat
import tempfile
from pathlib import Path

from tasks.home import Home

_LEAST_FREE_BYTES = 5_000_000


def why_unwritable(home: Home) -> str | None:
    """Judged without writing, and for the home's owner: a monitor may call `status` under another account."""
    folder = home.private if home.private.exists() else home.root
    try:
        is_mounted_read_only = hasattr(os, "statvfs") and os.statvfs(folder).f_flag & os.ST_RDONLY
        is_denied = any(_is_denied(path) for path in (home.root, home.private, home.store) if path.exists())
        free = shutil.disk_usage(folder).free
    except OSError:
        return None
    if is_mounted_read_only or is_denied:
        return describe_read_only(home)
    if free < _LEAST_FREE_BYTES:
        return describe_full_disk(home)
    return None


def describe_read_only(home: Home) -> str:
    return f"The home {home.root} is read-only, so nothing can be stored. Allow writing there, and run again."


def describe_full_disk(home: Home) -> str:
    return f"The disk of {home.root} is full. Free some space and run again; the published data are unharmed."


def spare_journal(home: Home) -> Path:
    """A place outside the home for how its last runs went. Raises OSError if someone else has taken it."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir(), f"casecast-runs-{user}")
    if os.path.lexists(folder) and folder.lstat().st_uid != user:
        raise PermissionError(f"{folder} belongs to another user")
    return folder / f"{hashlib.sha256(bytes(home.root.absolute())).hexdigest()[:16]}.json"


def _is_denied(path: Path) -> bool:
    status = path.stat()
    is_owner = not hasattr(os, "getuid") or os.getuid() in (status.st_uid, 0)
    return not os.access(path, os.W_OK) if is_owner else not status.st_mode & stat.S_IWUSR
