"""What covariates gained, in sentences."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from reports import wording
from reports.terms import Terms
from warehouse.reporting.covariates import CovariateGain

MOST_APART = 3  # covariates that did not help, or are too short, with a sentence each; more share one
_PLURAL = re.compile(r"[^isu]s$", re.IGNORECASE)  # visits and cases, but not pertussis or virus


class Verdict(NamedTuple):
    helped: bool
    sentence: str


def gain_sentence(gain: CovariateGain, terms: Terms) -> str:
    name = wording.spoken(gain.covariate)
    if gain.verdict != "helped":
        return _not_used(gain.verdict, name)
    share = wording.chance(gain.gain or 0)  # which is never 0% or 100%
    tested = wording.plural(gain.periods_tested, gain.period)
    return f"{wording.capital(name)} helped: {share} less error over the last {tested}. {_lead(gain, name, terms)}"


def verdicts(gains: Sequence[CovariateGain], terms: Terms) -> list[Verdict]:
    """For all of a target's covariates."""
    said = [Verdict(True, gain_sentence(gain, terms)) for gain in gains if gain.verdict == "helped"]
    for verdict in ("no_gain", "too_short"):
        names = [wording.spoken(gain.covariate) for gain in gains if gain.verdict == verdict]
        subjects = names if len(names) <= MOST_APART else [f"{', '.join(names[:-1])} and {names[-1]}"]
        said += [Verdict(False, _not_used(verdict, subject)) for subject in subjects]
    return said


def _not_used(verdict: str, subject: str) -> str:
    return (
        f"Too early to tell for {subject}." if verdict == "too_short" else f"{wording.capital(subject)} did not help."
    )


def _lead(gain: CovariateGain, name: str, terms: Terms) -> str:
    target = f"the {terms.name}" if terms.is_count and _PLURAL.search(terms.name) else terms.name
    runs, moves = ("They run", "They move") if _PLURAL.search(name) else ("It runs", "It moves")
    if gain.lag:
        return f"{runs} {wording.plural(gain.lag, gain.period)} ahead of {target}."
    return f"{moves} together with {target}."
