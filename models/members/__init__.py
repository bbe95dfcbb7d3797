"""One file per model. Each defines MODEL, and the registry finds it."""
