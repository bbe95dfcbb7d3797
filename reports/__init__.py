"""Static pages, built from warehouse queries."""
