"""What the reports ask of the store. Each query takes in a whole source, never one region."""
