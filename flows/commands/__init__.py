"""One file per command; each imports its heavy dependencies only when it runs."""
