"""Decides which rounds to run. Those already stored are left out, so stopped work resumes and repeats add nothing."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import pandas as pd

from models.panel import HORIZONS, WEEK
from models.periods import FARTHEST_HORIZON
from models.preparation.spacing import MONTH
from tasks.errors import SettingsError
from tasks.plugins.loaded import NO_PLUGINS, Plugins
from tasks.running.version import code_version, with_plugins
from warehouse.connection import Database
from warehouse.faulty_fits import read_faulty_fits
from warehouse.forecasts import Round, stored_rounds
from warehouse.releases import StoredRelease, read_dates, read_spans, read_targets, stored_releases
from warehouse.sources import has_feeds
from warehouse.sums import last_round_without_sums

REPLAYED_WEEKS = 12  # or months


@dataclass(frozen=True)
class Planner:
    database: Database
    source: str
    regions: Sequence[str] | None
    models: Sequence[str]
    plugins: Plugins = NO_PLUGINS
    replaces_up_to: int = 0  # the rounds up to this round_id count as not run
    horizon: int = HORIZONS
    season: Sequence[str] | None = None
    _dates: dict[int, list[date]] = field(default_factory=dict)
    _spans: dict[int, dict[str, tuple[date, date]]] = field(default_factory=dict)

    @property
    def version(self) -> str:
        return with_plugins(code_version(), self.plugins.models_digest)

    def refresh(self, release: StoredRelease, replay_weeks: int | None = None) -> list[Round]:
        """The live round. Earlier weeks are replayed first if the source, a model, a feed or a sum is new."""
        live = self._round("live", release, release.last_date)
        # A failed plug-in's replay is retried only once its code has changed, not at every refresh.
        stored = self._completed_rounds(no_retry_version=self.version)
        earlier = [done for done in stored if done.kind == "live" and done.covers(live) and done.as_of <= live.as_of]
        if earlier and not self._has_new_feed(release, earlier[-1]):
            return self._still_to_run([live])
        return self._still_to_run([*self._weeks_before(live, "backtest", replay_weeks), live])

    def vintages(self, days: Sequence[date] = ()) -> list[Round]:
        """A backtest round for every release, or for the releases that were newest on the given days."""
        releases = self._releases()
        if early := [day for day in days if day < releases[0].as_of]:
            raise SettingsError(
                f"{self.source} has no release by {early[0]}. Choose days from {releases[0].as_of} on; "
                "the view releases lists them."
            )
        if days:
            in_force = {bisect_right(releases, day, key=lambda release: release.as_of) - 1 for day in days}
            releases = [releases[index] for index in sorted(in_force)]
        return self._with_warm_up([self._round("backtest", release, release.last_date) for release in releases])

    def span(self, first: date, last: date, every: int) -> list[Round]:
        days = [first + timedelta(days=offset) for offset in range(0, (last - first).days + 1, every)]
        releases = self._releases()
        if self._is_monthly(releases[-1]):
            ends = pd.date_range(first, last, freq="ME").date.tolist()
            days = ends[:: max(1, round(every / MONTH))] or days
        rounds = self._rounds_at("backtest", releases, days)
        if not rounds:
            raise SettingsError(
                f"There are no data to forecast from between {first} and {last}. Choose origins between "
                f"{min(known.first_date for known in releases)} and {max(known.last_date for known in releases)}."
            )
        return self._with_warm_up(rounds)

    def stored(self) -> list[Round]:
        """A round for each origin already backtested, from the release that its displayed forecast used."""
        releases = {release.release_id: release for release in stored_releases(self.database, self.source)}
        backtests = [done for done in stored_rounds(self.database, self.source).values() if done.kind == "backtest"]
        first = {done.origin: done for done in sorted(backtests, key=lambda done: done.saw_revised_data)[::-1]}
        if not first:
            raise SettingsError(f"{self.source} has no backtest to redo. Give --from and --to, or --vintages.")
        return self._with_warm_up(
            [self._round("backtest", releases[first[day].release_id], day) for day in sorted(first)]
        )

    def ignoring_stored_rounds(self) -> "Planner":
        """A planner that plans as if nothing had been run."""
        return replace(self, replaces_up_to=max(stored_rounds(self.database, self.source), default=0))

    def _has_new_feed(self, release: StoredRelease, last: Round) -> bool:
        if not has_feeds(self.database, self.source):
            return False
        before = next(
            each for each in stored_releases(self.database, self.source) if each.release_id == last.release_id
        )
        now, then = (
            {each["target"] for each in read_targets(self.database, compared)} for compared in (release, before)
        )
        return not now <= then

    def _rounds_with_sums(self) -> dict[int, Round]:
        """A round from before one of today's sums counts as not run. Running it again adds only what it lacks."""
        last = last_round_without_sums(self.database, self.source)
        return {key: done for key, done in stored_rounds(self.database, self.source).items() if key > last}

    def _releases(self) -> list[StoredRelease]:
        """The last release of each day, oldest first."""
        return list({release.as_of: release for release in stored_releases(self.database, self.source)}.values())

    def _is_monthly(self, release: StoredRelease) -> bool:
        return {target["period"] for target in read_targets(self.database, release)} == {"month"}

    def _round(self, kind: str, release: StoredRelease, origin: date) -> Round:
        if self.horizon > (most := FARTHEST_HORIZON["month"]) and self._is_monthly(release):
            raise SettingsError(
                f"{self.source} is monthly, so its horizon cannot be {self.horizon}. Give at most {most} months."
            )
        revised = origin < release.last_date
        return Round(
            *(self.source, kind, release.release_id, release.as_of, origin, revised, self.regions, self.models),
            version=self.version,
            replaces_up_to=self.replaces_up_to,
            last_horizon=self.horizon,
            season=self.season,
        )

    def _completed_rounds(self, no_retry_version: str | None = None) -> list[Round]:
        """The stored rounds, with failed plug-ins that can now be retried removed from their `models`."""
        rounds = [done for key, done in self._rounds_with_sums().items() if key > self.replaces_up_to]
        loaded = {name for name, plugin in self.plugins.models.items() if not plugin.fault}
        to_retry = {
            (fit["kind"], fit["release_id"], fit["origin"], fit["model"])
            for fit in (read_faulty_fits(self.database, self.source) if loaded else ())
            if fit["model"] in loaded and fit["version"] != no_retry_version
        }
        return [
            replace(
                done,
                models=[
                    each for each in done.models if (done.kind, done.release_id, done.origin, each) not in to_retry
                ],
            )
            for done in rounds
        ]

    def _rounds_at(self, kind: str, releases: Sequence[StoredRelease], days: Iterable[date]) -> list[Round]:
        """A round for each day, from the earliest release that covers it, cut at its last report up to that day."""
        rounds, uses_feeds = {}, has_feeds(self.database, self.source)
        for day in days:
            reaching = [known for known in releases if known.first_date <= day <= known.last_date]
            if not reaching:
                continue
            release = self._earliest_complete(reaching, day) if uses_feeds else reaching[0]
            if release.release_id not in self._dates:
                self._dates[release.release_id] = read_dates(self.database, release)
            dates = self._dates[release.release_id]
            if reports := bisect_right(dates, day):
                rounds[dates[reports - 1]] = self._round(kind, release, dates[reports - 1])
        return list(rounds.values())

    def _earliest_complete(self, releases: Sequence[StoredRelease], day: date) -> StoredRelease:
        """The earliest release in which all targets cover the day. One feed may arrive long after another."""
        wanted = self._targets_reaching(releases[-1], day)
        return next(release for release in releases if wanted <= self._targets_reaching(release, day))

    def _targets_reaching(self, release: StoredRelease, day: date) -> set[str]:
        if release.release_id not in self._spans:
            self._spans[release.release_id] = read_spans(self.database, release)
        spans = self._spans[release.release_id]
        return {target for target, (first, last) in spans.items() if first <= day < last + timedelta(days=WEEK)}

    def _weeks_before(self, first: Round, kind: str, weeks: int | None = None) -> list[Round]:
        known = [release for release in self._releases() if release.as_of <= first.as_of]
        step = pd.offsets.MonthEnd() if known and self._is_monthly(known[-1]) else pd.offsets.Week()
        steps = range(REPLAYED_WEEKS if weeks is None else weeks, 0, -1)
        days = [(pd.Timestamp(first.origin) - ago * step).date() for ago in steps]
        return [replace(cut, replayed=True) for cut in self._rounds_at(kind, known, days)]

    def _with_warm_up(self, rounds: list[Round]) -> list[Round]:
        """The rounds still to run, after unissued warm-up rounds that give the track record of a first refresh."""
        first = rounds[0]
        past = [done for done in calibration_rounds(self._rounds_with_sums(), first).values() if done.covers(first)]
        warm_up = [
            cut
            for cut in self._weeks_before(first, "warmup")
            if not any(0 <= (done.origin - cut.origin).days < WEEK for done in past)
        ]
        to_run = self._still_to_run(rounds)
        return [*warm_up, *to_run] if to_run else []

    def _still_to_run(self, rounds: list[Round]) -> list[Round]:
        stored = self._completed_rounds()
        return [
            wanted
            for wanted in rounds
            if not any(
                (done.kind, done.release_id, done.origin) == (wanted.kind, wanted.release_id, wanted.origin)
                and done.covers(wanted)
                for done in stored
            )
        ]


def calibration_rounds(stored: Mapping[int, Round], current: Round) -> dict[int, Round]:
    """The rounds to calibrate on: one per earlier week, oldest first, with data known by the current round's day.

    One a week keeps a refresh as quick after a year of daily runs as after a month.
    """
    known = [
        (key, past)
        for key, past in stored.items()
        if key > current.replaces_up_to and past.as_of <= current.as_of and past.origin < current.origin
    ]

    def preference(entry: tuple[int, Round]) -> tuple[bool, bool, int, bool, int]:
        key, past = entry
        days = (current.origin - past.origin).days
        return past.covers(current), past.version == current.version, days, not past.saw_revised_data, key

    by_week = {
        ((current.origin - past.origin).days - 1) // WEEK: (key, past) for key, past in sorted(known, key=preference)
    }
    return dict(by_week[week] for week in sorted(by_week, reverse=True))
