"""The broker, and the links to it."""
