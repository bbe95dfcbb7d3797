"""Great Expectations suites: a table in, findings out."""
