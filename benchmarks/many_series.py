"""`load` of 5,000 and 50,000 generated sparse series: python -m benchmarks.many_series [DISEASES] [--absent]

A ministry's weekly file of rare diseases over five years, and then the next week's. The larger file has ten times the
districts of the smaller. With --absent, the files have no rows of zero.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.commands import CASECAST, Cost, measure

WEEKS = 260
FLAGS = ("--source", "rare", "--column", "target=disease", "--counts", "new")


def write_generated(path: Path, diseases: int, districts: int, weeks: int, *, with_zeros: bool) -> None:
    """A longer file starts with the same weeks. About nine counts in ten are zero."""
    rng = np.random.default_rng(0)
    usual = np.outer(rng.lognormal(0, 0.7, districts), np.geomspace(0.005, 0.5, diseases + 2)[1:-1])
    peak_week = rng.uniform(0, 52, diseases)
    names = pd.MultiIndex.from_product(
        [[f"District {number}" for number in range(districts)], [f"disease_{number}" for number in range(diseases)]]
    )
    series = np.array([",".join(name) for name in names], object)
    with path.open("w") as file:
        file.write("date,district,disease,cases\n")
        for week, day in enumerate(pd.date_range("2020-01-05", periods=weeks, freq="7D").strftime("%Y-%m-%d")):
            cases = rng.poisson(usual * (1 + 0.5 * np.cos(2 * np.pi * (week - peak_week) / 52))).ravel()
            rows = slice(None) if with_zeros else cases > 0
            file.writelines(f"{day},{name},{n}\n" for name, n in zip(series[rows], cases[rows].tolist(), strict=True))


def load_twice(diseases: int, districts: int, *, with_zeros: bool) -> list[Cost]:
    flags = FLAGS if with_zeros else (*FLAGS, "--absent", "zero")
    costs = []
    with tempfile.TemporaryDirectory() as scratch:
        file, home = Path(scratch, "generated.csv"), Path(scratch, "home")
        for weeks, as_of in ((WEEKS, "2024-12-24"), (WEEKS + 1, "2024-12-31")):
            write_generated(file, diseases, districts, weeks, with_zeros=with_zeros)
            costs.append(measure(CASECAST, "load", "--file", file, "--as-of", as_of, "--home", home, *flags))
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("diseases", nargs="?", type=int, default=100)
    parser.add_argument("--absent", action="store_true")
    asked = parser.parse_args()
    load_twice(2, 5, with_zeros=True)  # so that neither size pays for compiling
    small, large = (
        load_twice(asked.diseases, series // asked.diseases, with_zeros=not asked.absent) for series in (5_000, 50_000)
    )
    for name, few, many in zip(("first load", "next week's"), small, large, strict=True):
        print(
            f"{name}: 5,000 series {few.seconds:.1f} s, {few.megabytes:.0f} MB; "
            f"50,000 series {many.seconds:.1f} s, {many.megabytes:.0f} MB; ratio {many.seconds / few.seconds:.1f}"
        )


if __name__ == "__main__":
    main()
