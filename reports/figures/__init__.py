"""The figures that pages show, worked out from the warehouse's answers."""
