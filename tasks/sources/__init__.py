"""One file per built-in source."""
