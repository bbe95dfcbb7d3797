"""From a file as someone saved it to a tidy table."""
