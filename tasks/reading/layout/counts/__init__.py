"""Which columns hold the numbers, and what kind of numbers they are."""
