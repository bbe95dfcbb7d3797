"""Proposes a plan for a table: from the options, then its headers, then its values. It asks where none of them tell."""
