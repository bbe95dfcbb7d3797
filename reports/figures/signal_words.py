"""A signal and its places, in the words that pages, messages and the command share."""

from collections.abc import Mapping, Sequence

from reports import wording
from reports.terms import Terms
from warehouse.reporting.signals import Signal
from warehouse.reporting.sources import Region

RAREST = 1e-6  # of p-values: no model of counts can be trusted further out
_REGIONS_NAMED = 10
_LEAST_EXPECTED = 0.01


def signal_sentence(signal: Signal, terms: Terms, regions: Mapping[str, Region]) -> str:
    """Without the place that leads, but with those that the excess is in."""
    words = f"{wording.capital(signal_clause(signal, terms))}."
    places = excess_places(signal.region, signal.regions, regions)
    return f"{words} The excess is in {places}." if places else words


def signal_clause(signal: Signal, terms: Terms) -> str:
    """`measles came to 6 in the 2 weeks to 3 Jan 2021, against 0.2 expected`."""
    return (
        f"{terms.name} {'averaged' if is_mean(signal, terms) else 'came to'} {terms.amount(signal.observed)} "
        f"in {run_words(signal, terms)}, against {expected_words(signal, terms)} expected"
    )


def is_mean(signal: Signal, terms: Terms) -> bool:
    """Whether the figure is an average of several reports. One week of a daily rate is."""
    return not terms.is_count and (signal.periods > 1 or terms.rows == "day")


def excess_places(
    lead: str | None, codes: Sequence[str], regions: Mapping[str, Region], most: int = _REGIONS_NAMED
) -> str:
    """`Ashby and Bray`; nothing where that is the leading region itself. Its name is not repeated after theirs."""
    if not set(codes) - {lead}:
        return ""
    below = {code for code in codes if lead and code in regions and regions[code].parent == lead}
    names = [regions[code].name if code in below else place_words(code, regions) for code in codes]
    return listed(names, most)


def run_words(signal: Signal, terms: Terms) -> str:
    """`the week to 3 Jan 2021`, or `the 2 months to Jan 2021`."""
    if signal.periods == 1:
        return terms.span(signal.date)
    return f"the {signal.periods} {terms.period}s to {terms.dated(signal.date)}"


def expected_words(signal: Signal, terms: Terms) -> str:
    """A fraction of a case is kept: it tells a disease that is seen every month from one that never is."""
    expected = signal.expected
    if not terms.is_count or expected >= 10:
        return terms.amount(expected)
    if expected < _LEAST_EXPECTED:
        return f"under {_LEAST_EXPECTED}"
    return f"{expected:.{2 if expected >= 1 else 1}g}"


def odds_words(signal: Signal) -> str:
    """`1 in 4,000`."""
    if signal.p_value < RAREST:
        return "Under 1 in a million"
    return f"1 in {wording.count(float(f'{1 / signal.p_value:.1g}'))}"


def signal_place(code: str | None, regions: Mapping[str, Region]) -> str:
    """To head a line. A parent may have no row in `regions`."""
    if code is None:
        return "All regions"
    return regions[code].label if code in regions else code


def place_words(code: str | None, regions: Mapping[str, Region]) -> str:
    """What may follow "in"."""
    if code is None:
        return "all regions together"
    return regions[code].in_words if code in regions else code


def listed(names: list[str], most: int) -> str:
    """`Ashby; Bray and 3 more`. Names may have commas of their own."""
    shown = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    comma = "; " if any("," in name for name in names[:most]) else ", "
    return " and ".join(filter(None, [comma.join(shown[:-1]), shown[-1]]))
