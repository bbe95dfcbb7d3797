"""ECDC's weekly non-sentinel figures on respiratory viruses, by country of the EU and the EEA."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from tasks.reading.plan import Counted
from tasks.reference import Place, find_place, unlisted_place
from tasks.sources.parts.layouts import Layout, Layouts
from tasks.sources.parts.omitted_zeros import with_omitted_zeros
from tasks.sources.parts.publisher import Publisher
from tasks.sources.parts.respiratory import diseases_of, standard_virus_name

# By ECDC's indicator. Tests measure effort and not disease, and of any other it is unknown whether it may be summed.
_SEVERITY = {
    "hospitaladmissions": Counted("admissions", "new"),
    "icuadmissions": Counted("icu_admissions", "new"),
    "deaths": Counted("deaths", "new"),
    "hospitalinpatients": Counted("inpatients", "level"),
    "icuinpatients": Counted("icu_inpatients", "level"),
}
_DETECTIONS = {"detections": Counted("detections", "new"), "positivity": Counted("positivity", "rate")}
# It adds up whichever countries have reported, so no population goes with it.
_SUM = Place("EU/EEA", "EU/EEA, reporting countries", "other")
_MEMBERS = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK"
_DATA = "https://raw.githubusercontent.com/EU-ECDC/Respiratory_viruses_weekly_data/main/data"


def _place(name: str) -> Place:
    if name == _SUM.region:
        return _SUM
    place = find_place(name) or unlisted_place(name)
    return replace(place, parent=_SUM.region) if place.region in _MEMBERS.split() else place


def _counted(indicators: Mapping[str, Counted], _: str, labels: Mapping[str, str]) -> Counted | None:
    """Only the rows for all ages and for the virus as a whole, which is called `total` or by the virus's own name."""
    plain = {column: label.casefold() for column, label in labels.items()}
    types = {plain["pathogentype"], plain.get("pathogensubtype", "total")}
    is_whole = plain["age"] == "total" and types <= {"total", plain["pathogen"]}
    if is_whole and plain["survtype"] == "non-sentinel" and (indicator := indicators.get(plain["indicator"])):
        return Counted(f"{standard_virus_name(plain['pathogen'])}_{indicator.target}", indicator.kind)
    return None


def _layout(file: str, indicators: Mapping[str, Counted], *more_labels: str) -> Layout:
    return Layout(
        f"ECDC's {file}",
        date="yearweek",
        region="countryname",
        value="value",
        labels=("survtype", "pathogen", "pathogentype", *more_labels, "indicator", "age"),
        weeks="iso",
        completed=with_omitted_zeros,
        place=_place,
        counted=partial(_counted, indicators),
        owns=lambda target: target.endswith(tuple(f"_{each.target}" for each in indicators.values())),
    )


_LAYOUTS = Layouts(
    [
        _layout("nonSentinelSeverity.csv", _SEVERITY),
        _layout("nonSentinelTestsDetections.csv", _DETECTIONS, "pathogensubtype"),
    ]
)

PUBLISHER = Publisher(
    credit="European Centre for Disease Prevention and Control, European Respiratory Virus Surveillance Summary "
    "(ERVISS), EUPL 1.2",
    urls=(f"{_DATA}/nonSentinelSeverity.csv", f"{_DATA}/nonSentinelTestsDetections.csv"),
    read=_LAYOUTS.read,
    feeds=_LAYOUTS.feeds,
    recognises=_LAYOUTS.recognises,
    disease=diseases_of(each.target for each in (_SEVERITY | _DETECTIONS).values()),
    history_may_shorten=True,
)
