"""A source's newest forecasts, in a sentence."""

from tasks.running.run import Run
from warehouse.rounds import count_latest_fits


def describe_latest(run: Run, source: str) -> str:
    counts = count_latest_fits(run.database, source)
    parts = [f"forecast {counts['forecast']:,} of {counts['series']:,} series"]
    if counts["silent"]:
        parts.append(f"{counts['silent']:,} not reporting")
    if counts["failed"]:
        parts.append(f"{counts['failed']:,} fits failed (most often: {counts['failure']})")
    return ", ".join(parts)
