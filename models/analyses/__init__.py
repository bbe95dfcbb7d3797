"""The studies' analyses of one region's whole curve, or of a map. Arrays in, figures out."""
