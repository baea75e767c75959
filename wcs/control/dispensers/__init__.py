"""A line of automatic dispensers."""
