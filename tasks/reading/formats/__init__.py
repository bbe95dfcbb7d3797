"""From bytes to a grid of text cells, one file per format."""
