"""What a source remembers of how its files are read."""
