"""Finds what a command names in a home: its published database, a source, a region."""
