"""Signals and the endemic channel."""
