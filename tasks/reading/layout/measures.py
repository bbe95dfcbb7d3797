"""What a header such as `New deaths` says is counted, and how."""

import re

from tasks.reading.layout import vocabulary
from tasks.reading.plan import Measure
from tasks.reading.words import folded, words_of

_TARGET_OF = {word: target for target, words in vocabulary.TARGETS.items() for word in words} | {
    word: word for word in vocabulary.OTHER_TARGETS
}
_KIND_WORDS = frozenset().union(*vocabulary.KINDS.values())
_KNOWN = _KIND_WORDS | _TARGET_OF.keys() | vocabulary.COUNT_WORDS | vocabulary.FILLERS
_NEW_PLACE = re.compile(r"\b(New|NEW|Neu|Nova)[ -]([A-Z]\w+)")
_PER_OR_COMPOUND = re.compile(
    r"/ ?(100|1 ?m)|(inzidenz|incidence|prevalence|positivity|enrate|squote)(\b|_)", re.IGNORECASE
)
_RESPELLED = {
    r"\b(per|this|current) (day|week|month)\b": "new",
    r"\b(to date|so far)\b": "cumulative",
    r"\bneuinfektionen\b": "neue infektionen",
    r"\bgesamt(falle|zahl)\b": r"gesamt anzahl \1",
    r"\w+ ma$": "rolling",
    r"\b(new|total|cum)(cases|deaths|confirmed)\b": r"\1 \2",
    r"\b(7|14|seven) ?(days?|tage)\b|\b(last|past|previous) \w+": "rolling",
}


def _words(text: str) -> list[str]:
    phrase = " ".join(words_of(_NEW_PLACE.sub(_joined_if_a_name, text)))
    for pattern, plain in _RESPELLED.items():
        phrase = re.sub(pattern, plain, phrase)
    return phrase.split()


def _joined_if_a_name(match: re.Match[str]) -> str:
    """Joins a place name such as `New York` into one word, so that its counts are not taken for new ones."""
    return match[0] if _KNOWN.issuperset(words_of(match[2])) else f"{match[1]}{match[2]}".lower()


def disease_in(text: str) -> str | None:
    """The start of the first disease's name in the text."""
    match = vocabulary.DISEASE_NAME.search(folded(text))
    return match[0] if match else None


def is_derived(text: str) -> bool:
    """A rate, share or average."""
    return not vocabulary.DERIVED.isdisjoint(_words(text)) or is_rate(text)


def is_rate(text: str) -> bool:
    return not vocabulary.RATES.isdisjoint(_words(text)) or bool(_PER_OR_COMPOUND.search(text))


def is_level(text: str) -> bool:
    """Whether the text names a number present at one time, such as beds in use."""
    words = _words(text)
    is_named = not vocabulary.LEVELS.isdisjoint(words) or re.search(
        r"inpatients\b|\bin (use|hospital|icu)\b", " ".join(words)
    )
    return bool(is_named) and kind_of(text) not in ("new", "cumulative")


def is_not_events(text: str) -> bool:
    """Whether the text names something other than new events, such as active cases, tests or one sex's share."""
    return not vocabulary.NOT_EVENTS.isdisjoint(_words(text))


def measure_of(text: str) -> Measure | None:
    """None unless the text has a word for what is counted, or consists of words for counting."""
    words = _words(text)
    named = {_TARGET_OF[word] for word in words if word in _TARGET_OF}
    diseases = sorted(named - vocabulary.TARGETS.keys(), key=words.index)
    outcomes = sorted(named - {"cases", *diseases})  # `confirmed deaths` are deaths
    target = "_".join(diseases + outcomes) or ("cases" if named else None)
    unknown = [word for word in words if word not in _KNOWN]
    if target is None and (unknown or vocabulary.FILLERS.issuperset(words)):
        return None
    parts = [match[0] for match in re.finditer(rf"{_NEW_PLACE.pattern}|[^\s_:()]+", text)]
    written = [part for part in parts if not _KNOWN.issuperset(_words(part))]
    return Measure(target, kind_of(text), " ".join(written) if unknown else "")


def kind_of(text: str) -> str | None:
    words = _words(text)
    # `Weekly cumulative` is cumulative, and `total new cases` are new.
    return next((kind for kind in ("cumulative", "new", "total") if vocabulary.KINDS[kind].intersection(words)), None)


def stated_kind(text: str) -> str | None:
    """The kind that a header or a label states, rates and levels included."""
    return "rate" if is_rate(text) else "level" if is_level(text) else kind_of(text)


def measure_named_after(text: str) -> Measure:
    """The measure of a header that is in no word list: `New snake bites` is the target snake_bites."""
    kind = kind_of(text)
    plain = re.sub(r"\b(this|current) (day|week|month)\b", "", text.lower())
    parts = [part for part in re.findall(r"[^\W_]+", plain) if not (kind and kind_of(part))]
    return Measure("_".join(parts) or None, stated_kind(text))
