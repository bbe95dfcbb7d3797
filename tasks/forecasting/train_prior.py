"""Rebuilds a learner's prior from seeded simulations: python -m tasks.forecasting.train_prior [--model boosting]"""

import argparse
import math
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from models.learning import prior
from models.learning.features import Examples, examples, scaled_weeks_known
from models.learning.network import Array
from models.learning.peers import with_peers
from models.learning.simulation import ANY_SOURCE, NEIGHBOURHOODS, Mix, simulate_source
from models.learning.weeks import YEAR_WEEKS, reported_weeks

# For a new disease. The other simulated epidemics soon check themselves, and so teach that growth is about to end.
FIRST_WAVES, FURTHER_STEPS = 16_000, 8_000


@dataclass(frozen=True)
class Recipe:
    file: str
    mix: Mix
    first_seed: int  # no simulation serves two learners
    sources: int
    networks: int
    steps: int


RECIPES = {
    "pooled": Recipe(prior.FILE, ANY_SOURCE, first_seed=0, sources=20_000, networks=5, steps=50_000),
    "boosting": Recipe(prior.PEER_FILE, NEIGHBOURHOODS, first_seed=36_000, sources=16_000, networks=4, steps=80_000),
}


def simulated_examples(seed: int, first_wave: bool = False, mix: Mix = ANY_SOURCE) -> Examples:
    """A sample of one simulated source's origins, thinned where regions are many, so that no source dominates."""
    panel = simulate_source(seed, first_wave, mix)
    reported = reported_weeks(panel)
    rows, weeks_ago = np.nonzero(np.isfinite(reported[:, 1:]))
    weeks_ago = weeks_ago + 1
    chance = min(1, 2 / len(panel) ** 0.55) * np.where(reported[rows, weeks_ago] > 0, 1, 0.3)
    chance *= np.where(weeks_ago >= reported.shape[1] - 12, 1, 0.6)  # short histories are what the prior is for
    chance *= min(1, (150 / reported.shape[1]) ** 0.5)
    keep = np.random.default_rng(seed).random(len(rows)) < chance
    rows, weeks_ago = rows[keep], weeks_ago[keep]
    sample = examples(panel, reported, rows, weeks_ago)
    return with_peers(sample, reported, rows, weeks_ago) if mix.in_step else sample


def build_prior(out: Path, share: float = 1.0, recipe: Recipe = RECIPES["pooled"]) -> None:
    """With a `share` under 1, it takes that much of the simulations and the steps."""
    sources, first_waves, steps, further_steps = (
        math.ceil(share * each) for each in (recipe.sources, FIRST_WAVES, recipe.steps, FURTHER_STEPS)
    )
    seeds = range(recipe.first_seed, recipe.first_seed + sources + first_waves)
    names = simulated_examples(0, mix=recipe.mix).names
    features, change = _training_data(seeds[:sources], recipe.mix, first_wave=False)
    usual = []
    for seed in range(recipe.networks):
        print(f"Training network {seed + 1} of {recipe.networks} on {len(features):,} examples", file=sys.stderr)
        usual.append(prior.train_network(features, change, seed, steps))
    # Half precision is what the file keeps.
    usual = [[layer.astype(np.float16).astype(np.float32) for layer in layers] for layers in usual]
    is_short = features[:, names.index("weeks_known")] < scaled_weeks_known(YEAR_WEEKS)
    of_first_waves = _training_data(seeds[sources:], recipe.mix, first_wave=True)
    features, change = map(np.concatenate, zip((features[is_short], change[is_short]), of_first_waves, strict=True))
    print(f"Training them further for a new disease, on {len(features):,} examples", file=sys.stderr)
    for_new_disease = [
        prior.train_for_new_disease(layers, features, change, seed, further_steps) for seed, layers in enumerate(usual)
    ]
    np.savez_compressed(out, allow_pickle=False, **prior.as_arrays(usual, for_new_disease, names))


def _training_data(seeds: range, mix: Mix, first_wave: bool) -> tuple[Array, Array]:
    inputs, changes = [], []
    for done, seed in enumerate(seeds, start=1):
        sample = simulated_examples(seed, first_wave, mix)
        whole_week = np.isfinite(sample.level)
        inputs.append(prior.inputs(sample)[whole_week])
        changes.append(sample.change[whole_week].astype(np.float32))
        if done % 1000 == 0:
            print(f"Simulated {done} of {len(seeds)} {'first waves' if first_wave else 'sources'}", file=sys.stderr)
    return np.concatenate(inputs), np.concatenate(changes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=RECIPES, default="pooled")
    parser.add_argument("--out", type=Path, help="default: in place of the one that ships")
    args = parser.parse_args()
    recipe = RECIPES[args.model]
    out = args.out or Path(prior.__file__).with_name(recipe.file)
    build_prior(out, recipe=recipe)
    print(f"Wrote {out}")


if __name__ == "__main__":
    main()
