import pytest

from reports.figures.gain_words import gain_sentence, verdicts
from reports.terms import Terms
from warehouse.reporting.covariates import CovariateGain


def gain(covariate, verdict="helped", lag=3, period="week", share=0.34):
    return CovariateGain("cases", covariate, verdict, lag, period, share, 96)


@pytest.mark.parametrize(
    ("found", "terms", "said"),
    [
        (gain("rainfall", "no_gain", None, share=0.02), Terms("cases"), "Rainfall did not help."),
        (gain("temperature", "too_short", None, share=None), Terms("cases"), "Too early to tell for temperature."),
        (
            gain("wastewater"),
            Terms("cases"),
            "Wastewater helped: 34% less error over the last 96 weeks. It runs 3 weeks ahead of the cases.",
        ),
        (
            gain("ed_visits", lag=0, share=0.004),
            Terms("flu", "rate"),
            "ED visits helped: under 1% less error over the last 96 weeks. They move together with the flu rate.",
        ),
        (
            gain("celsius", lag=1, period="month"),
            Terms("dengue"),
            "Celsius helped: 34% less error over the last 96 months. It runs 1 month ahead of dengue.",
        ),
    ],
)
def test_a_gain_in_words(found, terms, said):
    assert gain_sentence(found, terms) == said


def test_many_that_did_not_help_share_a_sentence():
    gains = [*(gain(name, "no_gain") for name in ("rain", "sun", "wind", "snow")), gain("heat", "too_short")]
    assert verdicts(gains, Terms("cases")) == [
        (False, "Rain, sun, wind and snow did not help."),
        (False, "Too early to tell for heat."),
    ]


@pytest.mark.parametrize(
    ("target", "covariate", "period", "said"),
    [
        (
            "deaths",
            "cases",
            "week",
            (True, "Forecasts of deaths always draw on the cases. The test found no clear gain."),
        ),
        ("deaths", "cases", "month", (False, "The figures for cases did not help.")),
        ("cases", "deaths", "week", (False, "The figures for deaths did not help.")),
    ],
)
def test_another_target_that_gained_nothing(target, covariate, period, said):
    found = CovariateGain(target, covariate, "no_gain", None, period, 0.02, 96, is_target=True)
    assert verdicts([found], Terms(target)) == [said]
