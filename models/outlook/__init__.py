"""What follows the ensemble's first periods: longer horizons, paths that add up, and the season's peak."""
