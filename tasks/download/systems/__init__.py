"""Systems that answer questions rather than serve files. Each answer becomes one raw file, whole or not at all."""
