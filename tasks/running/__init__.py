"""What surrounds every run: the lock, the journal, progress, and being told of failures."""
