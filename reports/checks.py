"""The common warnings in plain words. Any other check goes by its name."""

from reports.wording import heading

_CHECKS = {
    "negative_correction": (
        "Negative corrections",
        "The publisher took back earlier counts. Models see them smoothed.",
    ),
    "backlog_dump": ("Backlogs", "Many late reports came on one day. Models see them smoothed."),
    "period_in_progress": ("Periods in progress", "They are stored, but neither shown here nor forecast from."),
    "gaps": ("Gaps", "Some dates have no report. A blank is not read as zero."),
    "weekly_totals": ("Weekly totals in daily rows", "One day holds the whole week’s count."),
    "silence": ("Stopped reporting", "These counts are neither forecast nor scored."),
    "totals_disagree": ("Totals that do not add up", "Weekly figures are taken from the new counts."),
    "large_revision": ("Large revisions", "A total changed by more than a tenth. Scores follow the revised counts."),
    "target_behind": ("Late or paused files", "These counts end earlier than the source’s others."),
    "file_not_obtained": ("Failed downloads", "The source’s other files were stored without them."),
    "series_dropped": ("Withdrawn counts", "Earlier releases still hold them."),
}


def check_title(check: str) -> str:
    return _CHECKS[check][0] if check in _CHECKS else heading(check)


def check_meaning(check: str) -> str:
    return _CHECKS[check][1] if check in _CHECKS else ""
