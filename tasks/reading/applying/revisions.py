"""Makes whole releases from a table in which each has only the rows that are new or revised."""

import numpy as np
import pandas as pd

from tasks.config import limits
from tasks.reading.applying.stacking import row_keys
from tasks.reading.plan import Plan


def as_whole_releases(rows: pd.DataFrame, plan: Plan, where: str) -> pd.DataFrame:
    """Repeats each row in the later releases, up to the one that revises it."""
    release, days = pd.factorize(rows["as_of"], sort=True)
    rows = rows.assign(as_of=release).drop_duplicates(row_keys(rows, plan)).sort_values("as_of", kind="stable")
    same_count = [key for key in row_keys(rows, plan) if key != "as_of"]
    revised_in = rows.groupby(same_count, observed=True, sort=False)["as_of"].shift(-1, fill_value=len(days))
    times = (revised_in - rows["as_of"]).to_numpy()
    limits.enforce(int(times.sum()), limits.MAX_ROWS, "counts", f"With each release made whole, {where}")
    repeated = rows.take(np.arange(len(rows)).repeat(times))
    releases_since = np.arange(len(repeated)) - (times.cumsum() - times).repeat(times)
    return repeated.assign(as_of=days[repeated["as_of"].to_numpy() + releases_since]).reset_index(drop=True)
