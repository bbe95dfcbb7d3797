"""Finds the one source and target that a hub's file is made from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tasks.config.settings import read_settings
from tasks.errors import CasecastError, SettingsError, suggest
from tasks.home import Home
from tasks.ingest.ownership import stored_publisher
from tasks.output.hubs.locations import hub_locations, refuse_twins
from tasks.output.hubs.rules import Hub
from tasks.plugins.loaded import NO_PLUGINS
from tasks.plugins.loading import load_plugins
from tasks.reading.layout.measures import disease_in
from tasks.reference.diseases import standard_name_of
from tasks.sources.parts.respiratory import virus_in
from warehouse import hub_forecasts
from warehouse.connection import Database
from warehouse.sources import PLUGIN, kind_of

Diseases = str | Mapping[str, str] | None

_ADMISSIONS = re.compile(r"admi[st]|hosp", re.IGNORECASE)
_NAMED_LIKE_INFLUENZA = re.compile(r"para.?(influenza|flu)|influenzae|(influenza|flu).like", re.IGNORECASE)


@dataclass(frozen=True)
class Target:
    name: str
    measure: str
    period: str | None
    disease: str | None  # one of the three viruses, any other text for another disease, or None if unknown


@dataclass(frozen=True)
class Chosen:
    source: str
    target: Target
    locations: Mapping[str, str]  # by region
    other_regions: Sequence[str]
    populations: Mapping[str, float]  # by location, where the source has them


def choose(home: Home, database: Database, hub: Hub, sources: Sequence[str], target: str | None) -> Chosen:
    fitting, refusals = [], []
    for source in sources:
        try:
            fitting.append(_from_source(home, database, hub, source, target))
        except CasecastError as refusal:
            refusals.append(str(refusal))
    if not fitting:
        raise CasecastError("\n".join(refusals))
    # Beside other sources, one is taken unasked only if it is plainly what the hub forecasts.
    plain = [each for each in fitting if each.target.disease == hub.virus and is_admissions(each.target.name)]
    if len(fitting) == 1 or len(plain) == 1:
        return (plain or fitting)[0]
    names = ", ".join(each.source for each in fitting)
    raise SettingsError(f"A file for {hub.name} holds one source, and several would do: {names}. Choose with --source.")


def is_admissions(target: str) -> bool:
    return bool(_ADMISSIONS.search(target))


def disease_of(target: str, configured: Diseases, published: Diseases) -> str | None:
    """What is said of the target itself comes first: `rsv` is not influenza because its source's `disease` is."""
    of_target = [each.get(target) for each in (configured, published) if isinstance(each, Mapping)]
    of_source = [each for each in (configured, published) if isinstance(each, str)]
    if stated := next(filter(None, of_target), None):
        return _virus_or_other(stated)
    return _disease_named(target) or next(map(_virus_or_other, of_source), None)


def choose_target(source: str, targets: Sequence[Target], hub: Hub, named: str | None) -> Target:
    candidates = _named(source, targets, hub, named) if named else _of_disease(source, targets, hub)
    weekly_counts = [each for each in candidates if each.measure == "count" and each.period != "month"]
    if not weekly_counts:
        first = candidates[0]
        what = "is monthly" if first.measure == "count" else f"is a {first.measure}"
        raise CasecastError(
            f"{first.name} of {source} {what}, and {hub.name} takes weekly counts of admissions. "
            "Load those, by the day or by the week."
        )
    admissions = [each for each in weekly_counts if is_admissions(each.name)] or weekly_counts
    if len(admissions) > 1:
        raise SettingsError(
            f"{source} has several targets of {hub.disease}: {', '.join(each.name for each in admissions)}. "
            "Name the hospital admissions with --target."
        )
    return admissions[0]


def _from_source(home: Home, database: Database, hub: Hub, source: str, named: str | None) -> Chosen:
    regions = hub_forecasts.regions(database, source)
    if not (locations := hub_locations(regions)):
        raise CasecastError(
            f"The regions of {source}, such as {regions.region[0]!r}, are not states of the US. The hubs take `US`, "
            "and states by their FIPS code, name, postal code or ISO code: 06, California, CA or US-CA. "
            "Among many other places, only the ISO code will do."
        )
    refuse_twins(source, locations)
    settings = read_settings(home)
    plugins = load_plugins(home, settings.plugins) if kind_of(database, source) == PLUGIN else NO_PLUGINS
    publisher = stored_publisher(database, source, plugins)
    stated = settings.source(source).disease, publisher.disease if publisher else None
    targets = [
        Target(**row, disease=disease_of(row["name"], *stated)) for row in hub_forecasts.targets(database, source)
    ]
    peopled = regions[regions.region.isin(locations) & (regions.population > 0)]
    return Chosen(
        source,
        choose_target(source, targets, hub, named),
        locations,
        [region for region in regions.region if region not in locations],
        dict(zip(peopled.region.map(locations), peopled.population, strict=True)),
    )


def _named(source: str, targets: Sequence[Target], hub: Hub, name: str) -> list[Target]:
    by_name = {each.name: each for each in targets}
    if name not in by_name:
        raise SettingsError(f"{source} has no target {name!r}. {suggest(name, by_name)}")
    if by_name[name].disease not in (None, hub.virus):
        raise SettingsError(f"{name} of {source} is another disease than {hub.disease}. {_how_to_state(source, hub)}")
    return [by_name[name]]


def _of_disease(source: str, targets: Sequence[Target], hub: Hub) -> list[Target]:
    counts = [each for each in targets if each.measure == "count"] or list(targets)
    if len(counts) == 1 and counts[0].disease is None:
        return counts
    if known := [each for each in targets if each.disease == hub.virus]:
        return known
    names = ", ".join(each.name for each in targets)
    if any(each.disease is None for each in targets):
        raise SettingsError(
            f"It is not known which target of {source} is {hub.disease}: {names}. Name it with --target."
        )
    raise SettingsError(f"{source} has no target of {hub.disease}, only {names}. {_how_to_state(source, hub)}")


def _how_to_state(source: str, hub: Hub) -> str:
    return (
        f"Load its admissions, or choose another --hub. If a target is mistaken, set "
        f'`disease = {{ TARGET = "{hub.disease}" }}` in [sources.{source}].'
    )


def _disease_named(target: str) -> str | None:
    words = target.replace("_", " ")
    if _NAMED_LIKE_INFLUENZA.search(words):
        return target
    # A name with two of the viruses, such as `flu_and_rsv`, is neither.
    return virus_in(words) or (target if disease_in(words) else None)


def _virus_or_other(disease: str) -> str:
    return virus_in(standard_name_of(disease) or disease) or disease
