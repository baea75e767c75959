"""A warehouse control service."""
