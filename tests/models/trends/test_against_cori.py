import numpy as np
import pandas as pd
import pytest

from benchmarks.trends import comparisons, cori, figures


def test_the_reference_gives_epiestims_figures(real_data):
    counts, interval, expected = (
        pd.read_csv(real_data / f"rt/flu2009_{n}.csv") for n in ("incidence", "si", "expected")
    )
    found = np.array(cori(counts["I"].to_numpy(float), interval["p"].to_numpy()))[:, expected["t_end"].astype(int) - 1]
    assert len(expected) == 25
    assert found == pytest.approx(expected[["Mean(R)", "Quantile.0.025(R)", "Quantile.0.975(R)"]].to_numpy().T)


@pytest.mark.parametrize("weekly", [False, True], ids=["daily", "weekly"])
def test_rt_of_generated_epidemics_is_nearer_than_coris_and_in_its_range(weekly):
    found = figures(comparisons(sources=18, regions=10, weekly=weekly, seed=0))
    for part in ("", "newest: "):
        assert found[f"{part}error ÷ Cori's"] <= 0.8
        assert 88 <= found[f"{part}in 95%"] <= 99
