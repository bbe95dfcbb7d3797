"""Seasons: which series have them, when they start, and how each one went."""
