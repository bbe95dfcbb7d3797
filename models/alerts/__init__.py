"""How likely a series is to be above a threshold, and what threshold is usual for the time of year."""
