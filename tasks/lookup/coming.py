"""What a source's files hold, before a run has stored them."""

import pandas as pd

from tasks.download.raw_store import waiting_room
from tasks.errors import CasecastError
from tasks.home import Home
from tasks.ingest import download
from tasks.planned_reading import published_reading
from tasks.settings import SourceSettings


def coming_regions(home: Home, source: SourceSettings) -> pd.DataFrame | None:
    """None where the files cannot be read beforehand."""
    if home.generated_marker.exists() or any((home.root / url).is_fifo() for url in source.urls if "://" not in url):
        return None
    try:
        with waiting_room() as waiting:
            obtained = download(home, source, waiting)
            reading = published_reading(home, source, [file.raw for file in obtained.files])
            return pd.concat(release.regions for release in reading.releases).drop_duplicates("region", keep="last")
    except CasecastError:
        return None
