"""How long the learners train in a round."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    examples: int  # at most
    steps: int  # of each network, at most
    passes: float  # through the examples, at most
    step_size: float
    tree_examples: int
    trees: int
    tree_step_size: float


FULL = Effort(examples=9000, steps=150, passes=8, step_size=4e-4, tree_examples=5000, trees=60, tree_step_size=0.1)
# For the weeks that are replayed to give a first round its track record: fewer and longer steps.
BRIEF = Effort(examples=2500, steps=24, passes=2, step_size=1.5e-3, tree_examples=2500, trees=10, tree_step_size=0.4)
