"""Finds a shape for each region, and draws it. assets/maps/ colours the shapes in the browser."""
