"""The steps of a refresh, as plain functions that the flows wire together."""
