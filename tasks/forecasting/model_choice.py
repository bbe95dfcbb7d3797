"""Which models a run fits and issues."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from models.contract import HORIZONS
from models.registry import BASELINE, EARLIER_YEARS, ENSEMBLE, model_names
from tasks.errors import SettingsError, suggest
from tasks.plugins.loaded import NO_PLUGINS, Plugins
from tasks.plugins.model import ModelPlugin

Member = str | ModelPlugin  # a built-in model is given by its name


@dataclass(frozen=True)
class ModelChoice:
    issued: tuple[str, ...]
    fitted: tuple[Member, ...]  # includes the ensemble's members, even if only the ensemble is issued

    def reaching(self, horizon: int) -> "ModelChoice":
        """Far ahead, "no change" is too easy to beat, so the second yardstick goes with it."""
        if horizon <= HORIZONS or BASELINE not in self.issued or EARLIER_YEARS in self.issued:
            return self
        return ModelChoice(tuple(sorted((*self.issued, EARLIER_YEARS))), (*self.fitted, EARLIER_YEARS))


def choose_models(configured: Sequence[str], asked: Sequence[str], plugins: Plugins = NO_PLUGINS) -> ModelChoice:
    known: dict[str, Member] = {**{name: name for name in model_names()}, **plugins.models}
    usual = {*known}
    known.setdefault(EARLIER_YEARS, EARLIER_YEARS)
    configured, asked = (
        [name if name in known else plugins.aliases.get(name, name) for name in names] for names in (configured, asked)
    )
    if plugins.faults:  # an unknown name may be a broken plug-in's, which must not stop the other models
        for name in set(configured) - set(known):
            known[name] = ModelPlugin(name, None, fault=f"There is no model {name!r}. {' '.join(plugins.faults)}")
    for name in (*configured, *asked):
        if name not in known:
            raise SettingsError(_describe_unknown(name, known, plugins))
    issued = {*(asked or configured or usual)}
    members = ({*configured} - {ENSEMBLE, EARLIER_YEARS} or usual) if ENSEMBLE in issued else set()
    return ModelChoice(tuple(sorted(issued)), tuple(known[name] for name in sorted((issued | members) - {ENSEMBLE})))


def _describe_unknown(name: str, known: Mapping[str, Member], plugins: Plugins) -> str:
    return "\n".join([f"There is no model {name!r}. {suggest(name, known)}", *plugins.faults])
