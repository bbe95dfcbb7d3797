"""The analysis commands: from the published data to a table or JSON, and a page."""
