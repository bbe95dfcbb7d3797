"""What a reading takes for granted, and someone who is at hand had better be asked."""

from collections.abc import Sequence

from tasks.reading.applying.zeros import seems_to_omit_zeros
from tasks.reading.plan import Plan
from tasks.reading.questions import Choice, OpenQuestionError
from tasks.release import Release


def assumptions(release: Release, plans: Sequence[Plan]) -> list[OpenQuestionError]:
    """The first choice of each is what has been assumed."""
    release = release.without_covariates()
    questions, periods = [], {target: period for plan in plans for target, period in plan.periods.items()}
    calendars = [plan.calendar for plan in plans if plan.calendar.is_assumed]
    if any(calendar.weeks for calendar in calendars):
        systems = [
            Choice("ISO weeks, which end on Sunday", "--weeks iso"),
            Choice("US or MMWR weeks, which end on Saturday", "--weeks mmwr"),
        ]
        questions.append(OpenQuestionError("How are the weeks numbered?", systems))
    if any(calendar.week_dates for calendar in calendars):
        ends = [Choice("Its last day", "--week-dates end"), Choice("Its first day", "--week-dates start")]
        questions.append(OpenQuestionError("The rows are weekly. Which day of its week is a row's date?", ends))
    if plans and not release.unsummed and seems_to_omit_zeros(release.observations, periods):
        meanings = [Choice("They were not reported", ""), Choice("They had no cases", "--absent zero")]
        questions.append(
            OpenQuestionError("No count is zero, and some periods have no count. What of those?", meanings)
        )
    return questions
