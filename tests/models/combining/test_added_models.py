"""A model that a user adds earns weight by its record, even in a source of one region."""

import numpy as np
import pytest

from models.combining.ensemble import STARTING_WEIGHTS
from models.combining.track_record import PastRound
from models.contract import HORIZONS, Fit, skipped
from models.preparation.prepare import prepare
from models.registry import member_names
from models.rounds import conclude
from tests.models.histories import history_of, waves

FIRST, REPLAYED, SCORED = 10, 12, 8
USUAL_ERROR = 0.4


def rounds(regions, added_error, skips_first_region=False):
    """The ensemble's fits after the replayed weeks, and its mean absolute log error from then on."""
    counts = waves(regions, FIRST + REPLAYED + SCORED + HORIZONS)
    truth = counts.reshape(regions, -1, 7).sum(axis=2)
    rng, past, ensembles, errors = np.random.default_rng(0), [], [], []
    for week in range(FIRST, FIRST + REPLAYED + SCORED):
        panel, coming = prepare(history_of(*counts[:, : 7 * week]), "cases"), truth[:, week : week + HORIZONS]
        shared, own = rng.normal(size=(2, *coming.shape))
        log_errors = {"pooled": USUAL_ERROR * shared, "baseline": 2 * USUAL_ERROR * shared}
        if added_error:
            log_errors["added"] = added_error * (0.8 * shared + 0.6 * own)
        fits = {name: [Fit("ok", weekly=row) for row in coming * np.exp(each)] for name, each in log_errors.items()}
        if skips_first_region:
            fits["added"][0] = skipped("not for this region")
        conclusion = conclude(panel, fits, past)
        past.append(PastRound(panel.origins, conclusion.calibration_data))
        ensembles.append(conclusion.fits["ensemble"])
        errors.append(np.abs(np.log([fit.weekly for fit in ensembles[-1]] / coming)).mean())
    return ensembles[REPLAYED], np.mean(errors[REPLAYED:])


@pytest.mark.parametrize("regions", [1, 4, 50])
@pytest.mark.parametrize(("relative_error", "ensemble_error"), [(0.3, 0.4), (0.75, 0.9)])
def test_a_better_model_leads_after_the_replayed_weeks_and_improves_the_ensemble(
    regions, relative_error, ensemble_error
):
    fits, error = rounds(regions, relative_error * USUAL_ERROR)
    assert fits[0].parameters["added"] > 0.5
    assert error < ensemble_error * rounds(regions, None)[1]


@pytest.mark.parametrize("regions", [1, 50])
@pytest.mark.parametrize("relative_error", [2, 10])
def test_a_worse_model_gets_next_to_nothing_and_does_no_harm(regions, relative_error):
    fits, error = rounds(regions, relative_error * USUAL_ERROR)
    assert fits[0].parameters["added"] < 0.01
    assert error < 1.01 * rounds(regions, None)[1]


def test_the_others_keep_their_order_where_a_far_better_model_has_no_forecast():
    (without, *others), _ = rounds(20, 0.01, skips_first_region=True)
    assert others[0].parameters["added"] > 0.9
    assert without.parameters["pooled"] > 0.9


def test_the_models_with_fixed_starting_weights_exist():
    assert set(STARTING_WEIGHTS) <= set(member_names())
