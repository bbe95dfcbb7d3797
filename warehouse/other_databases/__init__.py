"""Reads an office's own database, and never writes to it."""
