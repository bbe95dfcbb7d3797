"""What recent periods will come to once reporting is complete, learned from how earlier releases were revised."""
