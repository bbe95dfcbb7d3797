"""Rebuilds the pooled model's prior from seeded simulations: python -m tasks.forecasting.train_prior"""

import argparse
import sys
from pathlib import Path

import numpy as np

from models.learning import prior
from models.learning.features import Examples, examples
from models.learning.simulation import simulate_source
from models.learning.weeks import reported_weeks

SOURCES = 20_000
STEPS = 50_000


def simulated_examples(seed: int) -> Examples:
    """A sample of one simulated source's origins, thinned where regions are many, so that no source dominates."""
    panel = simulate_source(seed)
    reported = reported_weeks(panel)
    rows, weeks_ago = np.nonzero(np.isfinite(reported[:, 1:]))
    weeks_ago = weeks_ago + 1
    chance = min(1, 2 / len(panel) ** 0.55) * np.where(reported[rows, weeks_ago] > 0, 1, 0.3)
    chance *= np.where(weeks_ago >= reported.shape[1] - 12, 1, 0.6)  # short histories are what the prior is for
    chance *= min(1, (150 / reported.shape[1]) ** 0.5)
    keep = np.random.default_rng(seed).random(len(rows)) < chance
    return examples(panel, reported, rows[keep], weeks_ago[keep])


def build_prior(out: Path, sources: int = SOURCES, steps: int = STEPS) -> None:
    inputs, changes = [], []
    for seed in range(sources):
        sample = simulated_examples(seed)
        whole_week = np.isfinite(sample.level)
        inputs.append(prior.inputs(sample)[whole_week])
        changes.append(sample.change[whole_week].astype(np.float32))
        if (seed + 1) % 1000 == 0:
            print(f"Simulated {seed + 1} of {sources} sources", file=sys.stderr)
    features, change = np.concatenate(inputs), np.concatenate(changes)
    networks = []
    for seed in range(prior.NETWORKS):
        print(f"Training network {seed + 1} of {prior.NETWORKS} on {len(features):,} examples", file=sys.stderr)
        networks.append(prior.train_network(features, change, seed, steps))
    np.savez_compressed(out, allow_pickle=False, **prior.as_arrays(networks, sample.names))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(prior.__file__).with_name(prior.FILE))
    out = parser.parse_args().out
    build_prior(out)
    print(f"Wrote {out}")


if __name__ == "__main__":
    main()
