"""The rules' lines in a run's summary: one for each that is raised, and one for all that are not."""

from collections import Counter
from collections.abc import Sequence

from reports.figures.alerts import RuleStatus, gap_sentences
from reports.figures.signal_words import listed

_RULES_NAMED = 3


def summary_lines(rule_statuses: Sequence[RuleStatus]) -> list[str]:
    raised = [[each] for each in rule_statuses if each.raised]
    quiet = [each for each in rule_statuses if each.is_checked and not each.raised]
    unchecked = [each for each in rule_statuses if not each.is_checked]
    uses = Counter(each.rule.rule for each in rule_statuses)
    return [_line(alike, uses) for alike in (*raised, quiet, unchecked) if alike]


def _line(alike: Sequence[RuleStatus], uses: Counter[str]) -> str:
    """`uses` counts the rules of each name, since rules for different targets may share one."""
    rules = [each.rule for each in alike]
    names = listed(
        [repr(each.rule) + (f" ({each.target})" if uses[each.rule] > 1 else "") for each in rules], _RULES_NAMED
    )
    if len(alike) == 1:
        status = f"Alert {names}: {alike[0].status_text}."
    else:
        status = f"Alerts {names}: {'not raised' if alike[0].is_checked else 'not checked'}."
    waiting = dict.fromkeys(f"{each.rule.source} has no data yet." for each in alike if not each.has_data)
    return " ".join([status, *waiting, *gap_sentences(alike)])
