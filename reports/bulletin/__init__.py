"""Two pages for a director, as a PDF."""
