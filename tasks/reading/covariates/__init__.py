"""Reads covariates apart from the counts, which are read as if the files had none."""
