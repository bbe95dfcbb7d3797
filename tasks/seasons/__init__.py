"""Seasons as observed, and their intensity."""
