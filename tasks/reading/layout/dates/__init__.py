"""Where a table's dates are, and by which calendar."""
