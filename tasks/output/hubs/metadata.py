"""A model's metadata, in the form that the schemas of all three hubs accept."""

import hashlib
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path

import yaml

from models.registry import ENSEMBLE
from tasks.running.progress import say

TEAM = "casecast"
# The hubs require an address. RFC 2606 keeps `.invalid` for ones that must never be taken for real.
NO_WEBSITE = "https://replace-with-your-website.invalid"
_LONGEST_ABBREVIATION, _LONGEST_METHODS = 16, 200
_ADVICE = (
    "# Replace website_url, and check the license.\n"
    "# Give each of model_contributors a name, an affiliation and an email.\n"
)


def abbreviation(model: str) -> str:
    """A plug-in's name may be too long for a hub, or have a hyphen. A checksum keeps two such names apart."""
    plain = re.sub(r"[^A-Za-z0-9_]", "_", model)
    if plain == model and len(model) <= _LONGEST_ABBREVIATION:
        return model
    ending = f"_{hashlib.sha256(model.encode()).hexdigest()[:4]}"
    return plain[: _LONGEST_ABBREVIATION - len(ending)] + ending


def write_metadata(paths: Mapping[str, Path], team: str, source: str, methods: Mapping[str, str]) -> int:
    """`paths` are by model, in one folder. A file that is there stays, since the user may have filled it in."""
    written = []
    for model, path in paths.items():
        if kept := next(filter(Path.exists, (path, path.with_suffix(".yaml"))), None):
            _warn_of_website(kept)
            continue
        metadata = _metadata(team, model, source, methods.get(model, f"The model {model}."))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_ADVICE + yaml.safe_dump(metadata, sort_keys=False, allow_unicode=True), encoding="utf-8")
        written.append(path)
    if written:
        say(f"{source}: before submitting, name your team, its contributors and its website in {written[0].parent}.")
    return len(written)


def _metadata(team: str, model: str, source: str, method: str) -> dict[str, object]:
    in_full = f"{method} It is refitted at each origin. Its intervals are calibrated on its past errors."
    if model == ENSEMBLE:
        in_full += " Any samples are paths that agree with the quantiles, and are joint over weeks and locations."
    return {
        "team_name": team,
        "team_abbr": team,
        "model_name": f"{TEAM} {model}",
        "model_abbr": abbreviation(model),
        "model_contributors": [],
        "website_url": NO_WEBSITE,
        "license": "CC-BY-4.0",
        "designated_model": model == ENSEMBLE,
        "data_inputs": f"The reported counts of {source}",
        "methods": textwrap.shorten(method, _LONGEST_METHODS, placeholder="..."),
        "methods_long": in_full,
        "ensemble_of_models": model == ENSEMBLE,
        "ensemble_of_hub_models": False,
    }


def _warn_of_website(path: Path) -> None:
    if "website_url" not in path.read_text(encoding="utf-8", errors="replace"):
        say(f"Warning: {path} has no website_url, without which the CDC's hubs reject it. Add one.")
