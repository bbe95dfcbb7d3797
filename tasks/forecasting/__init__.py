"""From stored releases to issued and scored forecasts."""
