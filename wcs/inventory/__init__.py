"""Where every load is, and what is reserved."""
