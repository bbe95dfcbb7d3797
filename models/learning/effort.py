"""How much the learners train in a round."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    examples: int  # at most
    steps: int  # of each network, at most
    passes: int  # through the examples, at most
    step_size: float
    tree_examples: int


FULL = Effort(examples=9000, steps=150, passes=8, step_size=4e-4, tree_examples=5000)
# For the weeks that are replayed to give a first round its track record: fewer and longer steps, and no trees.
BRIEF = Effort(examples=1500, steps=14, passes=2, step_size=2e-3, tree_examples=0)
