"""Each source's suite: what is expected of every release, and what is known about its publisher."""

from dataclasses import replace

import numpy as np
import pandas as pd

from expectations.checks import Check, between, matching, one_of
from expectations.every_source import CONTENT, FORCE, STRUCTURE
from expectations.evidence import Candidate, gather, parents_and_parts
from expectations.findings import Finding
from expectations.runner import run_checks


def _regions(codes: str, codes_in_words: str, least_regions: int) -> tuple[Check, ...]:
    """Checks of region codes. They only warn: a publisher may change its codes, and a mirror may hold only some."""
    return (
        Check(
            "unusual_region_code", "warning", "series", *matching("region", codes),
            passed=f"Every region's code is {codes_in_words}.",
            found=f"The code {{region}} is not {codes_in_words}, so it will not join with other sources.",
        ),
        Check(
            "few_regions", "warning", "release", *between("regions", low=least_regions),
            passed=f"The release has at least {least_regions} regions.",
            found=f"The release has {{regions:,}} regions, where this publisher has at least {least_regions}.",
            value="regions",
        ),
    )  # fmt: skip


def _publisher(codes: str, codes_in_words: str, targets: tuple[str, ...], least_regions: int) -> tuple[Check, ...]:
    """Checks for a publisher of COVID-19 counts."""
    return (
        *_regions(codes, codes_in_words, least_regions),
        Check(
            "unusual_target", "warning", "series", *one_of("target", *targets),
            passed=f"The release counts nothing but {', '.join(targets)}.",
            found="This publisher is not known to count {target}.",
        ),
        Check(
            "before_pandemic", "warning", "series", *between("first_year", low=2019),
            passed="No series starts before the pandemic.",
            found="{target} start on {first_date:%Y-%m-%d}, before the pandemic.",
        ),
    )  # fmt: skip


def _respiratory(codes: str, codes_in_words: str, least_regions: int, week_end: str) -> tuple[Check, ...]:
    return (
        *_regions(codes, codes_in_words, least_regions),
        Check(
            "unusual_target", "warning", "series", *matching("target", "(?:influenza|covid|rsv)_.+"),
            passed="The release counts nothing but influenza, COVID-19 and RSV.",
            found="This publisher is not known to count {target}, so it has no generation time unless you give one.",
        ),
        Check(
            "unusual_week_end", "warning", "series", *one_of("last_weekday", week_end),
            passed=f"Every series ends on a {week_end}.",
            found=f"{{target}} end on a {{last_weekday}}, where this publisher's weeks end on {week_end}.",
        ),
    )  # fmt: skip


# In a file that leaves out zeros, the states that were cut off its end would otherwise be read as having no cases.
_NEWEST_WEEK_IS_WHOLE = Check(
    "parts_missing", "error", "parents", *between("newly_missing", high=0),
    passed="The newest week's states add up to the country, if those of earlier weeks do.",
    found="In the week to {date:%Y-%m-%d}, the states have {newly_missing:,.0f} fewer {target} than {region}, though "
    "they add up in earlier weeks.",
    remedy="The file seems cut short: download it again. If it is whole, use --force.",
    value="newly_missing", forcible=True,
)  # fmt: skip

# ECDC's files go country by country, so one that is cut short lacks the last few, and little of the whole history.
_COUNTRIES_ARE_THERE = Check(
    "regions_gone", "error", "release", *between("regions_gone", high=1),
    passed="At most one region has lost all its recent weeks.",
    found="{regions_gone:,.0f} regions that were still reporting have lost all their recent weeks.",
    remedy=FORCE, value="regions_gone", forcible=True,
)  # fmt: skip

PUBLISHERS = {
    "who": _publisher(r"[A-Z]{2}|X[A-Z]{2}|OTHER", "an ISO 3166 code or one of WHO's own", ("cases", "deaths"), 200),
    "kaggle": _publisher(
        r"DE|DE-[A-Z]{2}|DE-[A-Z]{2}-.+",
        "that of Germany, a state or a county",
        ("cases", "deaths", "recoveries", "vaccinations"),
        400,
    ),
    "dataworld": _publisher(
        r"[A-Z]{2}|[A-Z]{2}-.+|X[A-Z]{2}", "based on ISO 3166", ("cases", "deaths", "recoveries"), 150
    ),
    "jhu-us": _publisher(r"US|US-.+|\d{5}", "based on ISO 3166 or FIPS", ("cases", "deaths"), 3000),
    "cdc-nhsn": _respiratory(r"US|US-[A-Z]{2}", "that of the US or a state", 52, "Saturday"),
    "rki-respiratory": (
        *_respiratory(r"DE|DE-[A-Z]{2}", "that of Germany or a state", 17, "Sunday"),
        _NEWEST_WEEK_IS_WHOLE,
    ),
    "ecdc-erviss": (
        *_respiratory(r"[A-Z]{2}|EU/EEA", "an ISO 3166 code or EU/EEA", 10, "Sunday"),
        _COUNTRIES_ARE_THERE,
    ),
}

# The checks whose result depends on the release before.
COMPARISONS = frozenset(
    check.name for check in (*CONTENT, _COUNTRIES_ARE_THERE) if check.table in ("release", "earlier_series", "newest")
)


def check_structure(observations: pd.DataFrame, source: str) -> list[Finding]:
    counts = observations[["new_count", "total_count"]].to_numpy("float64")
    names = observations[["region", "target"]]
    shape = {
        "counts": int((~np.isnan(counts)).sum()),
        "infinite_counts": int(np.isinf(counts).sum()),
        "rows_without_key": int(
            ((names.isna() | (names == "")).any(axis="columns") | observations["date"].isna()).sum()
        ),
    }
    return run_checks(STRUCTURE, {"shape": pd.DataFrame([shape])}, source, {})


def check_content(candidate: Candidate, source: str, force: bool, *, is_own: bool = False) -> list[Finding]:
    """Checks a release whose structure is sound. With `force`, losses since the previous release are only warnings."""
    suite = [
        replace(check, severity="warning", found=f"{check.found} It was accepted with --force.")
        if force and check.forcible
        else check
        for check in (*CONTENT, *(() if is_own else PUBLISHERS.get(source, ())))
    ]
    tables = gather(candidate)
    if any(check.table == "parents" for check in suite):
        tables["parents"] = parents_and_parts(candidate)
    return run_checks(suite, tables, source, {"as_of": candidate.as_of})
