"""What the columns and rows of a user's own table mean."""
