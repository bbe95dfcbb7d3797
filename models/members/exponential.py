"""Steady growth or decline: the logarithm of the daily count is c + r·t."""

import math

import numpy as np

from models.fitting.forecasting import Forecaster
from models.fitting.solver import Plan, Unknown
from models.fitting.systems import ClosedForm, Numbers, Parameter
from models.fitting.window import Window


def solution(day: float, p: Numbers) -> Numbers:
    c, r = p
    return (math.exp(c) * (math.expm1(r * day) / r if r != 0 else day),)


def plan(window: Window) -> Plan:
    return Plan({"c": Unknown(np.log(window.level), in_logs=False), "r": Unknown(window.growth, in_logs=False)})


SYSTEM = ClosedForm(
    "exponential",
    states=(),
    parameters=(
        Parameter("c", "logarithm of the daily count at the start", 0.0, -30.0, 30.0),
        Parameter("r", "growth rate, a day", 0.0, -0.3, 0.3),
    ),
    solution=solution,
)
FORECASTER = Forecaster("exponential", SYSTEM, plan, counts_only=False)
MODEL = FORECASTER.model
