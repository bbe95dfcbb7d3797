"""Query results and forecasts, written for people and for other tools."""
