"""Speed, memory and accuracy, measured on the real files."""
