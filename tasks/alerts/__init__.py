"""Alerts: the config's rules, the chance that each is met, and the message when one is raised."""
