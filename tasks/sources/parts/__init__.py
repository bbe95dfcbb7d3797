"""What the built-in sources are made of. The sources themselves are the modules one folder up."""
