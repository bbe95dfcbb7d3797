"""What else a source knows, and how far that helps to forecast a target."""
