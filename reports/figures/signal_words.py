"""A signal and its places, in the words that pages, messages and the command share."""

from collections.abc import Mapping, Sequence
from datetime import date

from reports import wording
from reports.terms import Terms
from warehouse.reporting.alerts import RuleSignal
from warehouse.reporting.sources import Region

_REGIONS_NAMED = 10
_LEAST_EXPECTED = 0.01


def signal_sentence(signal: RuleSignal, terms: Terms, regions: Mapping[str, Region]) -> str:
    """Without the place: `Measles came to 6 in the 2 weeks to 3 Jan 2021, against 0.2 expected.`"""
    verb = "came to" if terms.is_count or signal.periods == 1 else "averaged"
    words = (
        f"{wording.capital(terms.name)} {verb} {terms.amount(signal.observed)} in "
        f"{run_words(terms, signal.date, signal.periods)}, against {expected_words(terms, signal.expected)} expected."
    )
    places = excess_places(signal.region, signal.regions, regions)
    return f"{words} The excess is in {places}." if places else words


def excess_places(lead: str | None, codes: Sequence[str], regions: Mapping[str, Region]) -> str:
    """`Ashby and Bray`; nothing where that is the leading region itself. Its name is not repeated after theirs."""
    if not set(codes) - {lead}:
        return ""
    below = {code for code in codes if lead and code in regions and regions[code].parent == lead}
    return listed(
        [regions[code].name if code in below else signal_place(code, regions) for code in codes], _REGIONS_NAMED
    )


def run_words(terms: Terms, end: date, periods: int) -> str:
    """`the week to 3 Jan 2021`, or `the 2 months to Jan 2021`."""
    return terms.span(end) if periods == 1 else f"the {periods} {terms.period}s to {terms.dated(end)}"


def expected_words(terms: Terms, expected: float) -> str:
    """A fraction of a case is kept: it tells a disease that is seen every month from one that never is."""
    if not terms.is_count or expected >= 10:
        return terms.amount(expected)
    if expected < _LEAST_EXPECTED:
        return f"under {_LEAST_EXPECTED}"
    return f"{expected:.{2 if expected >= 1 else 1}g}"


def signal_place(code: str | None, regions: Mapping[str, Region]) -> str:
    """A parent may have no row in `regions`."""
    if code is None:
        return "All regions"
    return place_name(regions[code]) if code in regions else code


def place_name(region: Region) -> str:
    return region.name + (f", {region.within}" if region.within else "")


def listed(names: list[str], most: int) -> str:
    """`Ashby; Bray and 3 more`. Names may have commas of their own."""
    shown = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    comma = "; " if any("," in name for name in names[:most]) else ", "
    return " and ".join(filter(None, [comma.join(shown[:-1]), shown[-1]]))
