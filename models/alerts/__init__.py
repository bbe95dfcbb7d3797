"""How likely a series is to be above a threshold."""
