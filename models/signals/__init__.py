"""What is usual for the time of year, and which runs of periods are not."""
