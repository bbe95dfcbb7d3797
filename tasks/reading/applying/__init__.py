"""Reads a table by its plan. Nothing here guesses: what does not fit the plan is refused."""
