"""What is happening now: nowcasts, delays, growth and Rt."""
