"""Numerics: arrays in, forecasts out."""
