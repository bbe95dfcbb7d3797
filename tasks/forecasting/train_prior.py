"""Rebuilds the pooled model's prior from seeded simulations: python -m tasks.forecasting.train_prior"""

import argparse
import math
import sys
from pathlib import Path

import numpy as np

from models.learning import prior
from models.learning.features import Examples, examples, scaled_weeks_known
from models.learning.network import Array
from models.learning.simulation import simulate_source
from models.learning.weeks import YEAR_WEEKS, reported_weeks

SOURCES, STEPS = 20_000, 50_000
# For a new disease. The other simulated epidemics soon check themselves, and so teach that growth is about to end.
FIRST_WAVES, FURTHER_STEPS = 16_000, 8_000


def simulated_examples(seed: int, first_wave: bool = False) -> Examples:
    """A sample of one simulated source's origins, thinned where regions are many, so that no source dominates."""
    panel = simulate_source(seed, first_wave)
    reported = reported_weeks(panel)
    rows, weeks_ago = np.nonzero(np.isfinite(reported[:, 1:]))
    weeks_ago = weeks_ago + 1
    chance = min(1, 2 / len(panel) ** 0.55) * np.where(reported[rows, weeks_ago] > 0, 1, 0.3)
    chance *= np.where(weeks_ago >= reported.shape[1] - 12, 1, 0.6)  # short histories are what the prior is for
    chance *= min(1, (150 / reported.shape[1]) ** 0.5)
    keep = np.random.default_rng(seed).random(len(rows)) < chance
    return examples(panel, reported, rows[keep], weeks_ago[keep])


def build_prior(out: Path, share: float = 1.0) -> None:
    """With a `share` under 1, it takes that much of the simulations and the steps."""
    sources, first_waves, steps, further_steps = (
        math.ceil(share * each) for each in (SOURCES, FIRST_WAVES, STEPS, FURTHER_STEPS)
    )
    names = simulated_examples(0).names
    features, change = _training_data(range(sources), first_wave=False)
    usual = []
    for seed in range(prior.NETWORKS):
        print(f"Training network {seed + 1} of {prior.NETWORKS} on {len(features):,} examples", file=sys.stderr)
        usual.append(prior.train_network(features, change, seed, steps))
    # Half precision is what the file keeps.
    usual = [[layer.astype(np.float16).astype(np.float32) for layer in layers] for layers in usual]
    is_short = features[:, names.index("weeks_known")] < scaled_weeks_known(YEAR_WEEKS)
    of_first_waves = _training_data(range(sources, sources + first_waves), first_wave=True)
    features, change = map(np.concatenate, zip((features[is_short], change[is_short]), of_first_waves, strict=True))
    print(f"Training them further for a new disease, on {len(features):,} examples", file=sys.stderr)
    for_new_disease = [
        prior.train_for_new_disease(layers, features, change, seed, further_steps) for seed, layers in enumerate(usual)
    ]
    np.savez_compressed(out, allow_pickle=False, **prior.as_arrays(usual, for_new_disease, names))


def _training_data(seeds: range, first_wave: bool) -> tuple[Array, Array]:
    inputs, changes = [], []
    for done, seed in enumerate(seeds, start=1):
        sample = simulated_examples(seed, first_wave)
        whole_week = np.isfinite(sample.level)
        inputs.append(prior.inputs(sample)[whole_week])
        changes.append(sample.change[whole_week].astype(np.float32))
        if done % 1000 == 0:
            print(f"Simulated {done} of {len(seeds)} {'first waves' if first_wave else 'sources'}", file=sys.stderr)
    return np.concatenate(inputs), np.concatenate(changes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(prior.__file__).with_name(prior.FILE))
    out = parser.parse_args().out
    build_prior(out)
    print(f"Wrote {out}")


if __name__ == "__main__":
    main()
