"""From counts as published to the panel that models see."""
