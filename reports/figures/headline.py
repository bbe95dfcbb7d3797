"""One line for a target: whether it goes on, and the region that speaks for it. Regions are never added up."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from reports.figures.outlook import Outlook
from warehouse.reporting.sources import Region

MOST_BEHIND = 2  # periods that counts may end before others, and still be current. maps/classes.js has it too
_MOST_OF_THEM = 0.75  # the EU/EEA lacks a few of the countries that report beside it
PER_HEAD = 100_000


def is_behind(outlook: Outlook, newest: date | None) -> bool:
    return bool(outlook.end and newest and outlook.end < outlook.terms.after(newest, -MOST_BEHIND))


def paused_since(outlooks: Sequence[Outlook], newest: date | None) -> date | None:
    """The target's last report, where the source has gone on without it."""
    last = max((each for each in outlooks if each.end), key=lambda each: each.end or date.min, default=None)
    return last.end if last and not last.seldom and is_behind(last, newest) else None


def whole_of(outlooks: Sequence[Outlook], regions: Mapping[str, Region]) -> Outlook | None:
    """The region that contains the others."""
    inside: Counter[str] = Counter()
    for outlook in outlooks:
        above, parent = set(), outlook.region.parent
        while parent and parent not in above:
            above.add(parent)
            parent = regions[parent].parent if parent in regions else None
        inside.update(above)
    largest = max(outlooks, key=lambda outlook: inside[outlook.region.region])
    return largest if inside[largest.region.region] >= _MOST_OF_THEM * (len(outlooks) - 1) else None


def without_common_parent(regions: Mapping[str, Region]) -> dict[str, Region]:
    """Where nearly all lie directly in one region, it need not stand beside every name."""
    names, parents = Counter(each.name for each in regions.values()), Counter(each.parent for each in regions.values())
    common = {code for code in regions if parents[code] >= _MOST_OF_THEM * (len(regions) - 1)}
    return {
        code: replace(each, within=None) if each.parent in common and names[each.name] == 1 else each
        for code, each in regions.items()
    }


def latest(outlook: Outlook) -> float | None:
    """The last period, as nowcast where that differs."""
    return outlook.nowcast.median if outlook.nowcast else outlook.last_week


def per_head(outlook: Outlook) -> float | None:
    amount, people = latest(outlook), outlook.region.population
    return PER_HEAD * amount / people if amount and amount > 0 and people and outlook.terms.measure != "rate" else None


def highest(outlooks: Sequence[Outlook]) -> Outlook | None:
    """Per head where most populations are known."""
    some = [each for each in outlooks if (latest(each) or 0) > 0 and each.region.level != "group"]
    rate = per_head if 2 * sum(per_head(each) is not None for each in some) > len(some) else latest
    return max(some, key=lambda each: rate(each) or 0, default=None)


def sureness(outlook: Outlook) -> str | None:
    """Of the expected rise or fall: `very likely` if the 95% range leaves out today's level, `likely` if the 50%."""
    now, direction = outlook.estimates[-1], outlook.expected_trend
    if now is None or direction not in ("rising", "falling"):
        return None
    week = outlook.forecast[1]
    if not week.lower_95 <= now <= week.upper_95:
        return "very likely"
    return "uncertain" if week.lower_50 <= now <= week.upper_50 else "likely"
