"""Times CovsirPhy's SIR fit. Reads [[population, [total, …]], …] as JSON, and prints the CPU seconds of one fit.

It imports nothing of casecast, so it runs in an environment of its own.
"""

import json
import sys
import time

import pandas as pd

INFECTIOUS_DAYS = 10  # CovsirPhy needs the compartments themselves, which no publisher reports


def stay_offline(event: str, _: object) -> None:
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise OSError("the benchmark makes no connections")


def main() -> None:
    sys.addaudithook(stay_offline)
    import covsirphy

    series, started = json.load(sys.stdin), time.process_time()
    for population, counts in series:
        totals = pd.Series(counts).round().astype(int)
        recovered = totals.shift(INFECTIOUS_DAYS, fill_value=0)
        columns = {"Susceptible": int(population) - totals, "Infected": totals - recovered, "Recovered": recovered}
        table = pd.DataFrame({"Date": pd.date_range("2021-01-01", periods=len(totals)), "Fatal": 0, **columns})
        covsirphy.SIRModel.from_data_with_optimization(table[INFECTIOUS_DAYS:], seed=0)
    print((time.process_time() - started) / len(series))


if __name__ == "__main__":
    main()
