"""What is expected of every release, whoever published it."""

from expectations.checks import Check, between, one_of, unique

KEEP_OLD_ROWS = (
    "If the file is meant to hold only the newest periods, set history_may_shorten = true in the source's table in "
    "casecast.toml, and the older ones are kept. Otherwise export all of them."
)
FORCE = "Check that the file is complete and is this source's; if the loss is meant, use --force."

# Run first, on counts of the observations: nothing else can be measured unless these hold.
STRUCTURE = (
    Check(
        "has_counts", "error", "shape", *between("counts", low=1),
        passed="The release has rows with counts.",
        found="The release has no rows with a count.",
        remedy="Download or export the file again.",
    ),
    Check(
        "missing_keys", "error", "shape", *between("rows_without_key", high=0),
        passed="Every row has a region, a target and a date.",
        found="{rows_without_key:,} rows have no region, target or date.",
        remedy="Fill them in, or remove those rows.",
    ),
    Check(
        "infinite_counts", "error", "shape", *between("infinite_counts", high=0),
        passed="Every count is finite.",
        found="{infinite_counts:,} counts are infinite.",
        remedy="Correct them, or leave those cells blank.",
    ),
)  # fmt: skip

CONTENT = (
    Check(
        "conflicting_duplicates", "error", "rows", *unique("series_day"),
        passed="No region, target and date has two different counts.",
        found="{region} has conflicting duplicate rows for {target} on {date:%Y-%m-%d}: "
        "one has {new_count:,.0f} new and {total_count:,.0f} in total.",
        remedy="Keep one row for each region and date. If a column tells them apart, name it with "
        "--column region=HEADER, or with --column group=HEADER to add them up.",
    ),
    Check(
        "dates_after_release", "error", "rows", *between("days_after_release", high=0),
        passed="No row is dated after the release.",
        found="{region} has {target} for {date:%Y-%m-%d}, which is after the release date, {as_of}.",
        remedy="Correct the dates, or give the day the file was obtained with --as-of.",
    ),
    Check(
        "unlisted_regions", "error", "series", *one_of("is_listed", True),
        passed="Every region with counts is in the list of regions.",
        found="{region} has {target} but is not in the release's list of regions.",
        remedy="The source's reader must list every region that it gives counts for.",
    ),
    Check(
        "lost_history", "error", "release", *between("lost_history", high=0.25),
        passed="The release keeps most of the history that was known.",
        found="The release has lost {lost_history:.0%} of the history in the one before, such as {examples}.",
        remedy=FORCE, value="lost_history", forcible=True,
        remedies={"starts_later": KEEP_OLD_ROWS},
    ),
    Check(
        "lost_regions", "error", "release", *between("lost_regions", high=0.25),
        passed="The release keeps most of the regions that were known.",
        found="The release has lost {lost_regions:.0%} of the regions in the one before, with {examples}.",
        remedy=FORCE, value="lost_regions", forcible=True,
    ),
    Check(
        "lost_recent_days", "error", "release", *between("lost_days", high=28),
        passed="The release does not end long before the last one did.",
        found="The release has lost the newest {lost_days:,.0f} days of the history in the one before.",
        remedy=f"If it is an older release, give its date with --as-of. {FORCE}", value="lost_days", forcible=True,
    ),
    Check(
        "old_file", "error", "release", *between("days_repeated", high=0),
        passed="The release is no earlier one over again.",
        found="The release is the same as that of {repeats}, and ends {days_repeated:,.0f} days before the last one.",
        remedy="An old file may have been saved over the new one: put the new one back. If the newer release was "
        "wrong, take it back with `casecast withdraw`.",
        value="days_repeated", forcible=True,
    ),
    Check(
        "ends_sooner", "warning", "release", *between("lost_days", high=0),
        passed="The release ends no sooner than the last one did.",
        found="The release ends {lost_days:,.0f} days sooner than the one before.",
        value="lost_days",
    ),
    Check(
        "low_first_report", "warning", "newest", *between("shortfall", high=0.35),
        passed="The newest period is about as high as first reports usually are.",
        found="The first report of {target} up to {date:%Y-%m-%d} is {first:,.0f}{in_all}, where about {usual:,.0f} "
        "was to be expected. The period may have been exported only in part.",
        value="shortfall",
    ),
    Check(
        "cut_number", "warning", "ends", *one_of("is_whole", True),
        passed="No file seems to stop within its last number.",
        found="{end} has no line break after its last number, which is far below those before it. The file may be "
        "cut short.",
    ),
    Check(
        "negative_correction", "warning", "rows", *between("new_count", low=0),
        passed="No new count is negative.",
        found="A negative correction of {new_count:,.0f} {target} on {date:%Y-%m-%d}.",
        value="new_count",
    ),
    Check(
        "backlog_dump", "warning", "rows", *between("times_neighbours", high=5),
        passed="No report towers over those around it.",
        found="{new_count:,.0f} {target} on {date:%Y-%m-%d}, {times_neighbours:,.0f} times any report around it: "
        "a backlog, unless later reports bear it out.",
        value="new_count",
    ),
    Check(
        "period_in_progress", "warning", "series", *between("days_to_come", high=0),
        passed="Every week or month has ended.",
        found="The period of {target} to {date:%Y-%m-%d} has not ended, so it is stored but not forecast from.",
        value="days_to_come",
    ),
    Check(
        "gaps", "warning", "series", *between("missing_days", high=0),
        passed="No series has gaps.",
        found="{missing_days:,.0f} days have no report of {target}; the last gap lacks {last_gap}.",
        value="missing_days",
    ),
    Check(
        "weekly_totals", "warning", "series", *between("weekly_reports", high=3),
        passed="No daily series holds weekly totals.",
        found="Rows are daily, but {weekly_reports:,.0f} reports of {target} hold a whole week, "
        "the last on {date:%Y-%m-%d}.",
        value="weekly_reports",
    ),
    Check(
        "silence", "warning", "series", *between("silent_days", high=0),
        passed="Every series is still reported.",
        found="No report of {target} in the {silent_days:,.0f} days since {date:%Y-%m-%d}.",
        value="silent_days",
    ),
    Check(
        "totals_disagree", "warning", "series", *between("disagreements", high=0),
        passed="Totals rise by the new counts.",
        found="On {disagreements:,.0f} days the total of {target} does not change by the new count, "
        "the last on {date:%Y-%m-%d}.",
        value="disagreements",
    ),
    Check(
        "negative_totals", "warning", "series", *between("negative_totals", high=0),
        passed="No total is negative.",
        found="The total of {target} is below zero on {negative_totals:,.0f} days, the last on {date:%Y-%m-%d}.",
        value="negative_totals",
    ),
    Check(
        "fractional_counts", "warning", "series", *between("fractions", high=0),
        passed="Counts are whole numbers.",
        found="{fractions:,.0f} counts of {target} are not whole numbers: they may be rates or averages.",
        value="fractions",
    ),
    Check(
        "total_above_population", "warning", "series", *between("times_population", high=1),
        passed="No total is above its region's population.",
        found="The total of {target} is {times_population:,.1f} times the population: check both, and whether "
        "running totals were taken for new counts.",
        value="times_population",
    ),
    Check(
        "large_revision", "warning", "earlier_series", *between("revision", high=0.1),
        passed="No total was revised by more than a tenth.",
        found="The total of {target} up to {date:%Y-%m-%d} was revised from {total_before:,.0f} to {total_now:,.0f}.",
        value="revision",
    ),
    Check(
        "series_dropped", "warning", "earlier_series", *one_of("is_kept", True),
        passed="Every series of the release before is still there.",
        found="The release before had {target} for this region, and this one has none: it may have been renamed.",
    ),
)  # fmt: skip
