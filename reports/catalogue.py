"""How the reports present each model: its place in lists, its colour, and what it assumes."""

import zlib
from collections.abc import Iterable, Mapping

# Colours from the colour-blind-safe palettes of Okabe and Ito and of Paul Tol.
MODELS = {
    "ensemble": ("#0072b2", "A weighted mix of the other models, by how well they have done. The one to use."),
    "pooled": ("#d55e00", "Learns from many epidemics, or from past seasons, what usually follows counts like these."),
    "boosting": (
        "#762a83",
        "Small decision trees, each correcting those before it, that learn from all of a source's regions.",
    ),
    "analogues": ("#117733", "Finds the past weeks most like this one, in any region, and follows what came next."),
    "autoregression": ("#ee3377", "Carries recent growth on, less and less, with what is usual for the time of year."),
    "baseline": ("#888888", "Assumes no change: each week or month will be like the last. The yardstick for the rest."),
    "earlier_years": ("#a6761d", "Expects what this time of year brought in earlier years. The yardstick far ahead."),
    "exponential": ("#e69f00", "Growth or decline goes on at a steady rate."),
    "logistic": ("#009e73", "One symmetric wave that levels off at a final size."),
    "sir": ("#cc79a7", "Susceptible, infectious and removed people, over the whole population."),
    "modified_sir": ("#882255", "SIR in which the number of people that the wave can reach is fitted too."),
    "seir": ("#56b4e9", "SIR with a stage in which people are infected but not yet infectious."),
    "stress_sir": ("#332288", "SIR in which people are alarmed into caution, grow tired of it, and forget."),
    "crowd_sir": ("#999933", "stress_sir with an alarm that grows with the square of the infectious share."),
    "sirm": ("#44aa99", "SIR with an immune group, fed by vaccination and by medicine."),
    "sir_d": ("#aa4499", "People fall ill at a constant rate, so counts stay level or fall."),
    "markov": ("#663333", "Shares the expected total out among regions, by their borders."),
}
BASELINE, EARLIER_YEARS = "baseline", "earlier_years"
_SPARE_COLOURS = ("#cc3311", "#cc6677", "#225555", "#997700", "#666633", "#6699cc")


def colour(model: str) -> str:
    """A model that a user added gets its colour from its name, so that it too keeps one throughout."""
    return MODELS[model][0] if model in MODELS else _SPARE_COLOURS[zlib.crc32(model.encode()) % len(_SPARE_COLOURS)]


def descriptions(of_plugins: Mapping[str, str]) -> dict[str, str]:
    every = {**of_plugins, **{model: meaning for model, (_, meaning) in MODELS.items()}}
    return {model: every[model] for model in in_order(every)}


def in_order(models: Iterable[str]) -> list[str]:
    present = set(models)
    return [*(model for model in MODELS if model in present), *sorted(present - MODELS.keys())]


def lead_model(models: Iterable[str]) -> str | None:
    """The model whose forecast is shown first: the ensemble, and a yardstick only if there is no other."""
    return min(in_order(models), key=lambda model: model in (BASELINE, EARLIER_YEARS), default=None)
