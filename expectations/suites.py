"""Each source's suite: what is expected of every release, and what is known about its publisher."""

from dataclasses import replace

import numpy as np
import pandas as pd

from expectations.checks import Check, between, matching, one_of
from expectations.every_source import CONTENT, STRUCTURE
from expectations.evidence import Candidate, gather
from expectations.findings import Finding
from expectations.runner import run_checks


def _publisher(codes: str, codes_in_words: str, targets: tuple[str, ...], least_regions: int) -> tuple[Check, ...]:
    """Warnings only: a publisher may change its ways, and a mirror may hold a part of the data."""
    return (
        Check(
            "unusual_region_code", "warning", "series", *matching("region", codes),
            passed=f"Every region's code is {codes_in_words}.",
            found=f"The code {{region}} is not {codes_in_words}, so it will not join with other sources.",
        ),
        Check(
            "unusual_target", "warning", "series", *one_of("target", *targets),
            passed=f"The release counts nothing but {', '.join(targets)}.",
            found="This publisher is not known to count {target}.",
        ),
        Check(
            "few_regions", "warning", "release", *between("regions", low=least_regions),
            passed=f"The release has at least {least_regions} regions.",
            found=f"The release has {{regions:,}} regions, where this publisher has at least {least_regions}.",
            value="regions",
        ),
        Check(
            "before_pandemic", "warning", "series", *between("first_year", low=2019),
            passed="No series starts before the pandemic.",
            found="{target} start on {first_date:%Y-%m-%d}, before the pandemic.",
        ),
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
}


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


def check_content(candidate: Candidate, source: str, force: bool) -> list[Finding]:
    """For a release whose structure is sound. With `force`, losses since the release before are only warnings."""
    suite = [
        replace(check, severity="warning", found=f"{check.found} It was accepted with --force.")
        if force and check.forcible
        else check
        for check in (*CONTENT, *PUBLISHERS.get(source, ()))
    ]
    return run_checks(suite, gather(candidate), source, {"as_of": candidate.as_of})
