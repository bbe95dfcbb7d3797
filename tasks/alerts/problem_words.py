"""Says what is wrong although no run has failed, for `status`, a run's summary and the webhook."""

from datetime import date

from warehouse.direct import Problem

REGION_GONE, STOPPED, STALE = "region_gone", "stopped", "stale"


def staleness(source: str, last_date: date | None, day: date, stale_after_days: int | None) -> Problem | None:
    if last_date and stale_after_days and (day - last_date).days > stale_after_days:
        return Problem(source, STALE, last_date=last_date, days=stale_after_days)
    return None


def describe(problem: Problem) -> str:
    source, last_date = problem.source, problem.last_date
    if problem.code == REGION_GONE:
        return (
            f"The alert rule {problem.rule!r} is not being checked in {problem.region!r}, which {source} no longer "
            "has. If the place was renamed, change the rule's region, or join the two names with alias."
        )
    if problem.code == STALE:
        return (
            f"The newest count of {source} is for {last_date}, which is over the {problem.days} days of "
            "stale_after_days ago. Check that its file is still being updated."
        )
    what = f"{problem.target} of {source}" if problem.target else source
    usual = "every day" if problem.days == 1 else f"every {problem.days} days"
    return (
        f"{what} has stopped updating: it has nothing after {last_date}, and used to get newer data {usual}. "
        "Check its file or address, unless the publisher has paused."
    )
