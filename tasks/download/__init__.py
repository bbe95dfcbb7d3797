"""From a URL or a path to a raw file kept by its checksum."""
