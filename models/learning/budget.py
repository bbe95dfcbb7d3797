"""How much `pooled` and `boosting` train in a round."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TrainingBudget:
    examples: int  # at most
    steps: int  # of each network, at most
    passes: int  # through the examples, at most
    step_size: float
    trees: int


FULL = TrainingBudget(examples=9000, steps=150, passes=8, step_size=4e-4, trees=150)
# For the weeks that are replayed to give a first round its track record: fewer and longer steps.
BRIEF = TrainingBudget(examples=1500, steps=14, passes=2, step_size=2e-3, trees=30)
