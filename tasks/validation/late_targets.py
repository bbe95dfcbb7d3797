"""Finds the targets whose files are behind the others', in a source whose files come separately."""

from expectations.findings import Finding
from tasks.release import Release

TARGET_BEHIND = "target_behind"


def targets_behind(release: Release) -> list[Finding]:
    ends = release.without_covariates().observations.dropna(subset="new_count").groupby("target")["date"].max()
    return [
        Finding(
            TARGET_BEHIND,
            "warning",
            f"The counts of {target} end on {end:%Y-%m-%d}, {days} days before the source's newest.",
            target=str(target),
            date=end.date(),
            value=float(days),
        )
        for target, end in ends.items()
        if (days := (ends.max() - end).days)
    ]
